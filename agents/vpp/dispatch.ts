import { toMegawatts, toWatts } from '../../protocol/values.js';
import { sum } from '../common/numbers.js';
import type { ProvenSolution } from '../solver/convex/convex.js';
import { sumTerms } from '../solver/program/program.js';
import { solve } from '../solver/solve.js';
import { incentivePrice } from './devices/data-center.js';
import type { Injection } from './devices/device.js';
import { overlappingSteps, stateOfCharge } from './devices/storage.js';
import { buildModel, type DispatchProblem, type VppModel } from './model.js';
import type { Dispatch } from './record.js';

/** Lossy storage seldom wants to charge and discharge at once, so it gets binaries only where it tries. */
function solveWithoutOverlap(
  problem: DispatchProblem,
  exclusiveSteps: readonly number[] = [],
): ProvenSolution & { model: VppModel } {
  const model = buildModel(problem, exclusiveSteps);
  const solution = solve(model.program);
  const overlaps = overlappingSteps(model.program, model.devices.storage ?? [], solution.values);
  if (overlaps.every((t) => exclusiveSteps.includes(t))) return { ...solution, model };
  const tempting = problem.tariff.sellPrice.flatMap((price, t) => (price <= 0 ? [t] : []));
  return solveWithoutOverlap(problem, [...exclusiveSteps, ...overlaps, ...tempting]);
}

/** A VPP's cheapest answer to a tariff. It depends on nothing but `problem`. */
export function solveDispatch(problem: DispatchProblem): Dispatch {
  const { plant, tariff, dt } = problem;
  const { model, values, objective, gap } = solveWithoutOverlap(problem);
  const read = (injection: Injection): number[] => injection.map((terms) => sumTerms(terms, values));

  const dispatch: Dispatch = {
    trade: read(model.trade).map((trade) => toMegawatts(toWatts(trade))),
    cost: objective + (plant.turbine?.fixedCost ?? 0) * model.steps * dt,
    gap,
  };
  for (const [name, injection] of Object.entries(model.devices)) {
    dispatch[name as keyof typeof model.devices] = read(injection);
  }
  if (plant.storage && dispatch.storage) dispatch.soc = stateOfCharge(plant.storage, dispatch.storage, dt);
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
