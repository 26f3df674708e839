import type { ProvenSolution } from '../solver/convex/convex.js';
import { InfeasibleError, SolverError } from '../solver/program/program.js';
import { solve } from '../solver/solve.js';
import { solveWithin } from './limits.js';
import { buildModel, type DispatchProblem, stepsInNeed, type VppModel } from './model.js';

/** Beside tasks, a solve without the lazy choices is a long search of its own. The plant alone tells if it is in vain. */
function expectsChoices(problem: DispatchProblem): boolean {
  if (!problem.dataCenter || !('workload' in problem.dataCenter)) return false;
  const model = buildModel({ ...problem, dataCenter: undefined }, []);
  const atFullPower = model.program.columns.map(({ upper }) => upper);
  if (stepsInNeed(model, atFullPower).length === 0) return false;
  try {
    return stepsInNeed(model, solve(model.program).values).length > 0;
  } catch (error) {
    if (error instanceof InfeasibleError || error instanceof SolverError) return false;
    throw error;
  }
}

/** Solves without the lazy choices first, and with them if the answer needs any. */
export function solveLazily(problem: DispatchProblem): ProvenSolution & { model: VppModel } {
  const solveModel = (model: VppModel): ProvenSolution & { model: VppModel } => ({
    ...solveWithin(model, problem.limits),
    model,
  });
  if (expectsChoices(problem)) return solveModel(buildModel(problem));
  const relaxed = solveModel(buildModel(problem, []));
  return stepsInNeed(relaxed.model, relaxed.values).length > 0 ? solveModel(buildModel(problem)) : relaxed;
}
