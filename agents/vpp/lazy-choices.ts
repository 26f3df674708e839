import type { ProvenSolution } from '../solver/convex/convex.js';
import { solveWithin } from './limits.js';
import { buildModel, type DispatchProblem, stepsInNeed, type VppModel } from './model.js';

/** Solves without the lazy choices first, and adds them where the answer needs them. */
export function solveLazily(
  problem: DispatchProblem,
  choiceSteps: readonly number[] = [],
): ProvenSolution & { model: VppModel } {
  const model = buildModel(problem, choiceSteps);
  const solution = solveWithin(model, problem.limits);
  const inNeed = stepsInNeed(model, solution.values);
  if (inNeed.every((t) => choiceSteps.includes(t))) return { ...solution, model };
  // Wasting power pays wherever selling does not, so those steps would be next.
  const tempting = problem.tariff.sellPrice.flatMap((price, t) => (price <= 0 ? [t] : []));
  return solveLazily(problem, [...choiceSteps, ...inNeed, ...tempting]);
}
