import { CONVEX_GAP } from '../program/gaps.js';
import { STATUS, withModel } from '../program/highs.js';
import { type Program, type Solution, SolverError } from '../program/program.js';
import { scaleProgram } from '../program/scaling.js';
import { type Certified, certify } from './certificate.js';
import { estimateOptimum } from './estimate.js';
import { solveNear } from './linearized.js';
import { solveBySegments } from './segments.js';
import { breakTies } from './ties.js';

const MAX_VIOLATION = 1e-7;
const MAX_DISPLACEMENT = 1e-6;

export type ProvenSolution = Solution & { gap: number };

/** HiGHS's QP solver may throw, cycle or misreport on a feasible model, so any failure only means "no answer". */
function tryActiveSet(program: Program): Certified | undefined {
  if (!program.columns.some((column) => column.quadratic > 0)) return undefined;
  const options = {
    qp_regularization_value: 0,
    qp_iteration_limit: 4 * (program.columns.length + program.rows.length),
  };
  try {
    return withModel(program, options, (model) => {
      if (model.run().modelStatus !== STATUS.optimal) return undefined;
      const { colValue, rowDual } = model.getSolution();
      return certify(program, colValue, rowDual);
    });
  } catch {
    return undefined;
  }
}

/** Solves a program without integers to a proven gap, or throws. */
export function solveConvex(original: Program): ProvenSolution {
  const { program, gap, restore } = scaleProgram(original);
  if (program.columns.length === 0) return restore({ values: [], objective: 0, bound: 0 });

  const isAccurate = (answer: Certified): boolean =>
    answer.violation <= MAX_VIOLATION &&
    answer.displacement <= MAX_DISPLACEMENT &&
    gap(answer) <= CONVEX_GAP / 1000;
  const estimate = estimateOptimum(program);
  let optimum = estimate && solveNear(program, estimate);
  if (!optimum || !isAccurate(optimum)) optimum = tryActiveSet(program);
  if (!optimum || !isAccurate(optimum)) optimum = solveBySegments(program, isAccurate);
  const solution = restore(breakTies(program, optimum));
  if (!(solution.gap <= CONVEX_GAP && optimum.violation <= MAX_VIOLATION)) {
    throw new SolverError(`no optimum was proven (gap ${solution.gap}, violation ${optimum.violation})`);
  }
  return solution;
}
