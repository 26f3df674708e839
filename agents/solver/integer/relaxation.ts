import { clamp, square } from '../../common/numbers.js';
import {
  appendColumns,
  BASIS,
  type Bounds,
  changeBounds,
  isInfeasible,
  LEAN_SIMPLEX,
  type Model,
  type NewColumn,
  type Options,
  STATUS,
  withModel,
} from '../program/highs.js';
import { entriesByColumn, type Entry, type Program } from '../program/program.js';

const FIRST_TANGENTS = 17;
export const MAX_REFINEMENTS = 12;
/** The share of the allowed gap that tangents may use up. */
export const TANGENT_SHARE = 0.15;

const OPTIONS: Options = { ...LEAN_SIMPLEX, dual_feasibility_tolerance: 1e-9 };

export interface BoundedPoint {
  values: Float64Array;
  bound: number;
  rowDuals: Float64Array;
}

export interface RelaxedPoint extends BoundedPoint {
  /** All columns of the model, also those added to it. */
  pieces: Float64Array;
  reducedCosts: Float64Array;
}

/** A scaled program without integrality, and with each square replaced by the highest of its tangents. */
export interface Relaxation {
  model: Model;
  /** A stalled solve proves nothing. */
  solve(): RelaxedPoint | 'infeasible' | 'stalled';
  /** The program's own columns, from the model's latest solution. */
  read(colValue: Float64Array): Float64Array;
  /** Adds tangents around `values`, unless the present ones underrate the cost there by `tolerance` at most. */
  refine(values: ArrayLike<number>, tolerance: number): boolean;
}

/** A squared column is the sum of its pieces, one per tangent. The first piece is the column itself. */
interface Square {
  column: number;
  entries: Entry[];
  tangents: number[];
  pieces: number[];
}

function findSquares(program: Program): Square[] {
  const entries = entriesByColumn(program, (column) => column.quadratic > 0);
  return program.columns.flatMap(({ quadratic, lower }, column) =>
    quadratic > 0 ? [{ column, entries: entries[column], tangents: [lower], pieces: [column] }] : [],
  );
}

/** Tangents enter as columns, not as cuts, so the basis stays as small as the program's own. */
function addTangents(model: Model, program: Program, additions: (readonly [Square, number[]])[]): void {
  const firstNew = model.getDimensions().numCols;
  const added: NewColumn[] = [];
  const changed: Bounds[] = [];
  for (const [{ column, entries, tangents, pieces }, points] of additions) {
    const { lower, upper, cost: slope, quadratic } = program.columns[column];
    for (const point of points) {
      const position = tangents.findLastIndex((other) => other <= point) + 1;
      if (tangents[position - 1] === point) continue;
      tangents.splice(position, 0, point);
      pieces.splice(position, 0, firstNew + added.length);
      added.push({ cost: slope + 2 * quadratic * point, upper: 0, entries });
    }
    // Two tangents of a parabola cross halfway between their points.
    let from = 0;
    pieces.forEach((piece, k) => {
      const to = k + 1 < pieces.length ? (tangents[k] + tangents[k + 1]) / 2 : upper;
      changed.push({ column: piece, lower: k === 0 ? lower : 0, upper: to - from });
      from = to;
    });
  }
  appendColumns(model, added);
  changeBounds(model, changed);
}

/** Starts with a continuous linear column basic in each equation that has one, which saves a pivot or two each. */
function crashBasis(model: Model, { columns, rows }: Program): void {
  const colStatus = new Int32Array(model.getDimensions().numCols).fill(BASIS.lower);
  const isFree = (j: number): boolean =>
    !columns[j].integer && columns[j].quadratic === 0 && colStatus[j] !== BASIS.basic;
  const rowStatus = rows.map(({ lower, upper, terms }) => {
    const term = lower === upper ? terms.find((term) => isFree(term[0])) : undefined;
    if (!term) return BASIS.basic;
    colStatus[term[0]] = BASIS.basic;
    return BASIS.lower;
  });
  model.setBasis({ colStatus, rowStatus });
}

/** A warm start sometimes misses HiGHS's tolerances where a cold one meets them. */
function runToVerdict(model: Model): boolean {
  for (let attempt = 0; attempt < 2; attempt++) {
    try {
      const { modelStatus } = model.run();
      if (modelStatus === STATUS.optimal || isInfeasible(modelStatus)) return true;
    } catch (error) {
      if (!(error instanceof Error && error.name === 'HighsError')) throw error;
    }
    model.clearSolver();
  }
  return false;
}

/** Solves with ever more tangents, until they use up no more than their share of the allowed gap. */
export function solveRefined(
  relaxation: Relaxation,
  allowance: (objective: number) => number,
): RelaxedPoint | undefined {
  for (let pass = 0; ; pass++) {
    const point = relaxation.solve();
    if (typeof point === 'string') return undefined;
    if (pass === MAX_REFINEMENTS || !relaxation.refine(point.values, TANGENT_SHARE * allowance(point.bound)))
      return point;
  }
}

export function withRelaxation<T>(program: Program, use: (relaxation: Relaxation) => T): T {
  const { columns, rows } = program;
  const squares = findSquares(program);
  const linear = columns.map(({ lower, upper, cost, quadratic }) => ({
    lower,
    upper,
    cost: cost + 2 * quadratic * lower,
    quadratic: 0,
    integer: false,
    preference: 0,
  }));

  return withModel({ columns: linear, rows }, OPTIONS, (model) => {
    model.changeObjectiveOffset(
      columns.reduce((sum, { lower, quadratic }) => sum - quadratic * square(lower), 0),
    );
    const evenly = ({ column }: Square): number[] => {
      const { lower, upper } = columns[column];
      const between = Array.from({ length: FIRST_TANGENTS - 1 }, (_, k) => k / (FIRST_TANGENTS - 1));
      return [...between.map((share) => lower + share * (upper - lower)), upper];
    };
    addTangents(
      model,
      program,
      squares.map((squared) => [squared, evenly(squared)]),
    );
    crashBasis(model, program);

    const read: Relaxation['read'] = (colValue) => {
      const values = colValue.slice(0, columns.length);
      for (const { column, pieces } of squares)
        values[column] = pieces.reduce((sum, k) => sum + colValue[k], 0);
      return values;
    };

    const solve: Relaxation['solve'] = () => {
      if (!runToVerdict(model)) return 'stalled';
      if (isInfeasible(model.getModelStatus())) return 'infeasible';
      const { colValue, colDual, rowDual } = model.getSolution();
      return {
        values: read(colValue),
        pieces: colValue,
        bound: model.getObjectiveValue(),
        rowDuals: rowDual,
        reducedCosts: colDual,
      };
    };

    const refine: Relaxation['refine'] = (values, tolerance) => {
      const distances = squares.map(({ column, tangents }) =>
        tangents.reduce((least, point) => Math.min(least, Math.abs(point - values[column])), Infinity),
      );
      const errors = squares.map(({ column }, k) => columns[column].quadratic * square(distances[k]));
      if (errors.reduce((sum, error) => sum + error, 0) <= tolerance) return false;
      const additions = squares.flatMap((squared, k) => {
        if (errors[k] <= tolerance / squares.length) return [];
        const { lower, upper } = columns[squared.column];
        const around = [-2, -1, 0, 1, 2].map(
          (offset) => values[squared.column] + (offset * distances[k]) / 3,
        );
        return [[squared, around.map((point) => clamp(point, lower, upper))] as const];
      });
      addTangents(model, program, additions);
      return true;
    };

    return use({ model, solve, read, refine });
  });
}
