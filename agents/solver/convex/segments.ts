import { clamp, times } from '../../common/numbers.js';
import { isInfeasible, STATUS, withModel } from '../program/highs.js';
import {
  addColumn,
  addRow,
  InfeasibleError,
  type Program,
  SolverError,
  type Term,
} from '../program/program.js';
import { type Certified, certify } from './certificate.js';

/** Breakpoints around a column's latest value, in units of the current spacing. */
const OFFSETS = [-Infinity, -27, -9, -3, -1, 0, 1, 3, 9, 27, Infinity];
const FIRST_SPACING = 1 / 32;
const LAST_SPACING = 1e-8;
const SHRINK = 6;
const MAX_PASSES = 40;

const OPTIONS = {
  presolve: 'off',
  simplex_iteration_limit: 200_000,
  primal_feasibility_tolerance: 1e-9,
  dual_feasibility_tolerance: 1e-10,
};

/**
 * Solves a scaled convex program by simplex alone: each square becomes a chain of linear segments that closes
 * in on the answer. Unlike tangent cuts, whose error in x is the root of the tolerance, this pins x itself.
 */
export function solveBySegments(program: Program, isAccurate: (answer: Certified) => boolean): Certified {
  const linear: Program = {
    columns: program.columns.map((column) => ({ ...column, quadratic: 0 })),
    rows: [...program.rows],
  };
  const squared = program.columns.flatMap((column, j) => (column.quadratic > 0 ? [j] : []));
  for (const j of squared) {
    const segments = times(OFFSETS.length - 1, (): Term => [addColumn(linear, { upper: 0 }), -1]);
    addRow(linear, program.columns[j].lower, [[j, 1], ...segments], program.columns[j].lower);
  }
  const allSegments = { kind: 'range', from: program.columns.length, to: linear.columns.length - 1 } as const;

  return withModel(linear, OPTIONS, (model) => {
    let centres = program.columns.map(({ lower, upper }) => (lower + upper) / 2);
    let spacing = FIRST_SPACING;
    for (let pass = 1; ; pass++) {
      const widths: number[] = [];
      const slopes: number[] = [];
      for (const j of squared) {
        const { lower, upper, quadratic } = program.columns[j];
        const points = OFFSETS.map((offset) => clamp(centres[j] + offset * spacing, lower, upper));
        for (let k = 1; k < points.length; k++) {
          widths.push(points[k] - points[k - 1]);
          slopes.push(quadratic * (points[k] + points[k - 1]));
        }
      }
      if (squared.length > 0) {
        model.changeColsBounds(allSegments, new Float64Array(widths.length), widths);
        model.changeColsCost(allSegments, slopes);
      }
      const { modelStatus } = model.run();
      if (isInfeasible(modelStatus)) throw new InfeasibleError('no point meets all constraints');
      // "Unknown" means that tight tolerances were narrowly missed; the certificate decides.
      if (modelStatus !== STATUS.optimal && modelStatus !== STATUS.unknown) {
        throw new SolverError(`HiGHS ended a linear program with status ${modelStatus}`);
      }
      const { colValue, rowDual } = model.getSolution();
      const answer = certify(program, colValue, rowDual);
      if (isAccurate(answer) || squared.length === 0 || pass === MAX_PASSES) return answer;
      centres = answer.values;
      // The multipliers say how far off the columns still are; shrinking faster would strand them.
      spacing = clamp(answer.displacement / 27, Math.max(LAST_SPACING, spacing / SHRINK), FIRST_SPACING);
    }
  });
}
