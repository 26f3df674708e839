import { toMegawatts, toWatts } from '../../protocol/values.js';
import { sum } from '../common/numbers.js';
import { InfeasibleError, sumTerms } from '../solver/program/program.js';
import { incentivePrice } from './devices/data-center.js';
import { type Injection, inStep } from './devices/device.js';
import { findInfeasibility } from './feasibility.js';
import { solveLazily } from './lazy-choices.js';
import type { DispatchProblem } from './model.js';
import type { Dispatch } from './record.js';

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

/** A VPP's cheapest answer to a tariff. It depends on nothing but `problem`. */
export function solveDispatch(problem: DispatchProblem): Dispatch {
  const { plant, tariff, dt } = problem;
  const { model, values, objective, gap } = solveOrExplain(problem);
  const read = (injection: Injection): number[] => injection.map((terms) => sumTerms(terms, values));

  const dispatch: Dispatch = {
    trade: read(model.trade).map((trade) => toMegawatts(toWatts(trade))),
    cost: objective + model.fixedCost,
    gap,
  };
  for (const { device, injection, readStates } of model.devices) {
    const power = device.power.isDrawn ? read(injection).map(Math.abs) : read(injection);
    Object.assign(dispatch, { [device.power.name]: power }, readStates?.(power, values));
  }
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
