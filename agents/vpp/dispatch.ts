import { toMegawatts, toWatts } from '../../protocol/values.js';
import { sum } from '../common/numbers.js';
import type { ProvenSolution } from '../solver/convex/convex.js';
import { InfeasibleError, sumTerms } from '../solver/program/program.js';
import { type PlannedPlant, todayStepsOf } from './carry/horizon.js';
import { dayCostOf } from './day-cost.js';
import type { Injection } from './devices/device.js';
import { billedIn } from './devices/trade.js';
import { explainFailure } from './feasibility.js';
import { solveLazily } from './lazy-choices.js';
import { type DispatchProblem, type DispatchRequest, flowsOf, incentivePrices, offersOf } from './model.js';
import { type PreparedPlant, preparePlant, type Readers } from './prepared.js';
import type { Dispatch } from './record.js';

function solveOrExplain(problem: DispatchProblem): ReturnType<typeof solveLazily> {
  try {
    return solveLazily(problem);
  } catch (error) {
    const cause = error instanceof InfeasibleError && explainFailure(problem);
    throw cause ? new InfeasibleError(cause) : error;
  }
}

/** Today's part of a solution. */
function toDispatch(
  problem: DispatchProblem,
  { values, objective, gap }: ProvenSolution,
  { devices, fixedCost }: Readers,
  flows: number[][],
  dataCenter?: Dispatch['dataCenter'],
): Dispatch {
  const steps = todayStepsOf(problem.plant);
  const [trade, ...injected] = flows.map((flow) => flow.slice(0, steps));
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
  if (dataCenter) dispatch.dataCenter = dataCenter;
  if (problem.tomorrow) dispatch.cost = dayCostOf(problem, dispatch, trade);
  return dispatch;
}

/** A VPP's cheapest answer to a tariff. It depends on nothing but `problem`. */
export function solveDispatch(problem: DispatchProblem): Dispatch {
  const solution = solveOrExplain(problem);
  const { model, values } = solution;
  const read = (injection: Injection): number[] => injection.map((terms) => sumTerms(terms, values));
  const today = <T>(series: T[]): T[] => series.slice(0, todayStepsOf(problem.plant));
  let dataCenter: Dispatch['dataCenter'];
  if (model.dataCenter) {
    const power = today(read(model.dataCenter.injection)).map(Math.abs);
    const price = today(incentivePrices(problem));
    dataCenter = {
      power,
      tasks: model.dataCenter.readSchedule?.(values).map(today),
      incentivePrice: price,
      incentiveCost: sum(power.map((megawatts, t) => price[t] * megawatts * problem.dt)),
    };
  }
  return toDispatch(problem, solution, model, flowsOf(model).map(read), dataCenter);
}

/**
 * `solveDispatch` for one plant, with the same bits whatever it was asked before. Where only prices change, it builds
 * the program once, so `plant` must not change afterwards.
 */
export function createFollower(plant: PlannedPlant, dt: number): (request: DispatchRequest) => Dispatch {
  const byCharges: Record<string, PreparedPlant | null> = {};
  return (request) => {
    const problem = { ...request, plant, dt };
    if (!request.dataCenter && !request.limits) {
      const charges = offersOf(request)
        .map(({ tariff }) => billedIn(tariff).map(({ name }) => name))
        .join(' ');
      if (!(charges in byCharges)) byCharges[charges] = preparePlant(problem);
      const prepared = byCharges[charges];
      const answer = prepared?.solve(request);
      if (prepared && answer) return toDispatch(problem, answer.solution, prepared, answer.flows);
    }
    return solveDispatch(problem);
  };
}
