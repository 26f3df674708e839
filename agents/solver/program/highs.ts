import loadHighs, { type Model, type ModelData, type OptionValue } from 'highs';
import type { Entry, Program, Row } from './program.js';

export type { Model };
export type Options = Readonly<Record<string, OptionValue>>;

// The package's types describe its CommonJS build; the ES build exports the loader itself.
const highs = await (loadHighs as unknown as typeof loadHighs.default)();

export const STATUS = highs.constants.modelStatus;
export const BASIS = highs.constants.basisStatus;

/** For scaled programs that need few pivots, where HiGHS's own preparations cost more than they save. */
export const LEAN_SIMPLEX: Options = {
  presolve: 'off',
  simplex_scale_strategy: 0,
  simplex_dual_edge_weight_strategy: 1,
  simplex_iteration_limit: 200_000,
};

export function isInfeasible(status: number): boolean {
  return status === STATUS.infeasible || status === STATUS.unboundedOrInfeasible;
}

/** Runs `use` on a fresh solver, so that no answer depends on an earlier one, and always frees it. */
export function withModel<T>(program: Program, options: Options, use: (model: Model) => T): T {
  const model = highs.createModel();
  try {
    model.options.set({ output_flag: false, ...options });
    model.passModel(toModelData(program));
    return use(model);
  } finally {
    model.dispose();
  }
}

export interface NewColumn {
  cost: number;
  upper: number;
  entries: readonly Entry[];
}

/** Adds columns with a lower bound of zero, and returns the index of the first. */
export function appendColumns(model: Model, columns: readonly NewColumn[]): number {
  const { numCols, numRows } = model.getDimensions();
  if (columns.length === 0) return numCols;
  const transposed = toMatrix(
    columns.map(({ entries }) => ({ terms: entries })),
    numRows,
  );
  model.addCols({
    cost: new Float64Array(columns.map((column) => column.cost)),
    lower: new Float64Array(columns.length),
    upper: new Float64Array(columns.map((column) => column.upper)),
    matrix: { ...transposed, format: 'csc', numRows, numCols: columns.length },
  });
  return numCols;
}

export interface Bounds {
  column: number;
  lower: number;
  upper: number;
}

export function changeBounds(model: Model, changes: readonly Bounds[]): void {
  if (changes.length === 0) return;
  const sorted = [...changes].sort((a, b) => a.column - b.column);
  model.changeColsBounds(
    { kind: 'set', indices: sorted.map((change) => change.column) },
    sorted.map((change) => change.lower),
    sorted.map((change) => change.upper),
  );
}

export function hasFeasiblePoint(model: Model): boolean {
  return Number(model.info.get('primal_solution_status')) === highs.constants.solutionStatus.feasible;
}

export function toMatrix(
  rows: readonly Pick<Row, 'terms'>[],
  numCols: number,
): Parameters<Model['addRows']>[0]['matrix'] {
  const starts = new Int32Array(rows.length + 1);
  rows.forEach((row, i) => (starts[i + 1] = starts[i] + row.terms.length));
  const indices = new Int32Array(starts[rows.length]);
  const values = new Float64Array(indices.length);
  let next = 0;
  for (const row of rows) {
    for (const term of row.terms) {
      indices[next] = term[0];
      values[next++] = term[1];
    }
  }
  return { format: 'csr', numRows: rows.length, numCols, starts, indices, values };
}

function toHessian({ columns }: Program): ModelData['hessian'] {
  const starts = [0];
  const indices: number[] = [];
  const values: number[] = [];
  columns.forEach(({ quadratic }, j) => {
    if (quadratic > 0) {
      indices.push(j);
      values.push(2 * quadratic);
    }
    starts.push(indices.length);
  });
  if (indices.length === 0) return undefined;
  return { format: 'triangular', dimension: columns.length, starts, indices, values };
}

function toModelData(program: Program): ModelData {
  const { columns, rows } = program;
  return {
    numCols: columns.length,
    numRows: rows.length,
    colCost: columns.map((column) => column.cost),
    colLower: columns.map((column) => column.lower),
    colUpper: columns.map((column) => column.upper),
    rowLower: rows.map((row) => row.lower),
    rowUpper: rows.map((row) => row.upper),
    matrix: toMatrix(rows, columns.length),
    hessian: toHessian(program),
    integrality: columns.some((column) => column.integer)
      ? Int32Array.from(columns, (column) => Number(column.integer))
      : undefined,
  };
}
