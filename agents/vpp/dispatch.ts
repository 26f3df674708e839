import { toMegawatts, toWatts } from '../../protocol/values.js';
import { sum } from '../common/numbers.js';
import type { ProvenSolution } from '../solver/convex/convex.js';
import { InfeasibleError, sumTerms } from '../solver/program/program.js';
import { incentivePrice } from './devices/data-center.js';
import { type Injection, inStep } from './devices/device.js';
import { billedIn } from './devices/trade.js';
import { findInfeasibility } from './feasibility.js';
import { solveLazily } from './lazy-choices.js';
import { type DispatchProblem, type DispatchRequest, flowsOf } from './model.js';
import { type PreparedPlant, preparePlant, type Readers } from './prepared.js';
import type { Dispatch } from './record.js';
import type { Plant } from './spec.js';

/** A data center that keeps its tasks private may draw what its host cannot serve. The error is logged, so it has no figures. */
function solveOrExplain(problem: DispatchProblem): ReturnType<typeof solveLazily> {
  try {
    return solveLazily(problem);
  } catch (error) {
    const isImposed = error instanceof InfeasibleError && problem.dataCenter && 'power' in problem.dataCenter;
    const found = isImposed && findInfeasibility(problem);
    if (!found) throw error;
    throw new InfeasibleError(
      `${inStep(found.step)} it cannot serve what its data center chose to draw under incentive coupling, given ` +
        `${['tradeLimit', ...found.limits].join(' and ')}. Raise tradeLimit, or set the data center's coupling to joint`,
    );
  }
}

function toDispatch(
  { values, objective, gap }: ProvenSolution,
  { devices, fixedCost }: Readers,
  [trade, ...injected]: number[][],
): Dispatch {
  const dispatch: Dispatch = {
    trade: trade.map((megawatts) => toMegawatts(toWatts(megawatts))),
    cost: objective + fixedCost,
    gap,
  };
  devices.forEach(({ device, readStates }, d) => {
    const power = device.power.isDrawn ? injected[d].map(Math.abs) : injected[d];
    dispatch[device.power.name] = power;
    Object.assign(dispatch, readStates?.(power, values));
  });
  return dispatch;
}

/** A VPP's cheapest answer to a tariff. It depends on nothing but `problem`. */
export function solveDispatch(problem: DispatchProblem): Dispatch {
  const { plant, tariff, dt } = problem;
  const solution = solveOrExplain(problem);
  const { model, values } = solution;
  const read = (injection: Injection): number[] => injection.map((terms) => sumTerms(terms, values));
  const dispatch = toDispatch(solution, model, flowsOf(model).map(read));
  if (model.dataCenter) {
    const power = read(model.dataCenter.injection).map(Math.abs);
    const price = incentivePrice(tariff, plant.wind);
    dispatch.dataCenter = {
      power,
      tasks: model.dataCenter.readSchedule?.(values),
      incentivePrice: price,
      incentiveCost: sum(power.map((megawatts, t) => price[t] * megawatts * dt)),
    };
  }
  return dispatch;
}

/**
 * `solveDispatch` for one plant, with the same bits whatever it was asked before. Where only prices change, it builds
 * the program once, so `plant` must not change afterwards.
 */
export function createFollower(plant: Plant, dt: number): (request: DispatchRequest) => Dispatch {
  const byCharges: Record<string, PreparedPlant | null> = {};
  return (request) => {
    if (!request.dataCenter && !request.limits) {
      const charges = billedIn(request.tariff)
        .map(({ name }) => name)
        .join();
      if (!(charges in byCharges)) byCharges[charges] = preparePlant({ ...request, plant, dt });
      const prepared = byCharges[charges];
      const answer = prepared?.solve(request);
      if (prepared && answer) return toDispatch(answer.solution, prepared, answer.flows);
    }
    return solveDispatch({ ...request, plant, dt });
  };
}
