import { CONVEX_GAP } from '../program/gaps.js';
import { STATUS, withModel } from '../program/highs.js';
import { type Program, SolverError } from '../program/program.js';
import { type ProvenSolution, type ScaledProgram, scaleProgram } from '../program/scaling.js';
import { type Certified, certify, certifyForm } from './certificate.js';
import { type Estimate, findOptimum, toEstimate } from './estimate.js';
import { solveNear } from './linearized.js';
import { settleTies } from './local-ties.js';
import { solveBySegments } from './segments.js';
import { type StandardForm, toStandardForm } from './standard-form.js';
import { breakTies } from './ties.js';

const MAX_VIOLATION = 1e-7;
const MAX_DISPLACEMENT = 1e-6;

export type { ProvenSolution };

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

function isAccurate(answer: Certified, gap: ScaledProgram['gap']): boolean {
  return (
    answer.violation <= MAX_VIOLATION &&
    answer.displacement <= MAX_DISPLACEMENT &&
    gap(answer) <= CONVEX_GAP / 1000
  );
}

/** The answer, if it is proven and follows the tie rule with no second solve; or else what there is of an estimate. */
export function solveDirectly(
  form: StandardForm,
  gap: ScaledProgram['gap'],
): { optimum?: Certified; estimate?: Estimate } {
  const found = findOptimum(form);
  if (!found) return {};
  const { point, isPolished } = found;
  const optimum = isPolished && settleTies(form, point) && certifyForm(form, point.x, point.y);
  return optimum && isAccurate(optimum, gap) ? { optimum } : { estimate: toEstimate(form, point) };
}

/** Tries ever slower methods, and then applies the tie rule. */
export function solveByHighs({ program, gap, restore }: ScaledProgram, estimate?: Estimate): ProvenSolution {
  let optimum = estimate && solveNear(program, estimate);
  if (!optimum || !isAccurate(optimum, gap)) optimum = tryActiveSet(program);
  if (!optimum || !isAccurate(optimum, gap))
    optimum = solveBySegments(program, (answer) => isAccurate(answer, gap));
  const solution = restore(breakTies(program, optimum));
  if (!(solution.gap <= CONVEX_GAP && optimum.violation <= MAX_VIOLATION)) {
    throw new SolverError(`no optimum was proven (gap ${solution.gap}, violation ${optimum.violation})`);
  }
  return solution;
}

/** Solves a program without integers to a proven gap, or throws. */
export function solveConvex(original: Program): ProvenSolution {
  const scaled = scaleProgram(original);
  if (scaled.program.columns.length === 0) return scaled.restore({ values: [], objective: 0, bound: 0 });
  const { optimum, estimate } = solveDirectly(toStandardForm(scaled.program), scaled.gap);
  return optimum ? scaled.restore(optimum) : solveByHighs(scaled, estimate);
}
