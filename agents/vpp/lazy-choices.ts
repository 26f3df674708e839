import type { ProvenSolution } from '../solver/convex/convex.js';
import { solveWithin } from './limits.js';
import { buildModel, type DispatchProblem, stepsInNeed, type VppModel } from './model.js';

/** Solves without the lazy choices first, and with them if the answer needs any. */
export function solveLazily(problem: DispatchProblem): ProvenSolution & { model: VppModel } {
  const solveModel = (model: VppModel): ProvenSolution & { model: VppModel } => ({
    ...solveWithin(model, problem.limits),
    model,
  });
  const relaxed = solveModel(buildModel(problem, []));
  return stepsInNeed(relaxed.model, relaxed.values).length > 0 ? solveModel(buildModel(problem)) : relaxed;
}
