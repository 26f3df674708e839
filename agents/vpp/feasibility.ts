import { times, zeros } from '../common/numbers.js';
import { firstFailing, isFeasible } from '../solver/feasibility.js';
import type { Term } from '../solver/program/program.js';
import { todayStepsOf } from './carry/horizon.js';
import { inStep, inUnit } from './devices/device.js';
import { injectionRange } from './devices/trade.js';
import { buildModel, type DispatchProblem, type VppModel } from './model.js';

function canBalanceUpTo({ program, balance }: VppModel, lastStep: number): boolean {
  const dropped = new Set(balance.slice(lastStep + 1));
  return isFeasible({ columns: program.columns, rows: program.rows.filter((_, i) => !dropped.has(i)) });
}

export interface Infeasibility {
  step: number;
  /** The settings that bind, besides the tradeLimit. */
  limits: string[];
  /** With the VPP's private figures. */
  cause: string;
}

/** The first step that cannot be served, if there is one. No tariff changes this. The devices must have no faults of their own. */
export function findInfeasibility({
  plant,
  dt,
  dataCenter,
}: Omit<DispatchProblem, 'tariff'>): Infeasibility | undefined {
  const { load, tradeLimit = Infinity } = plant;
  if (!plant.start && tradeLimit === Infinity) return undefined;
  const free = zeros(load.length);
  const model = buildModel({
    plant,
    dt,
    dataCenter: dataCenter && { ...dataCenter, billing: 'once' },
    tariff: { buyPrice: free, sellPrice: free, windIncentive: 0 },
  });
  const termsAt = (t: number, isDrawn: boolean): Term[] =>
    model.devices.flatMap(({ device, injection }) =>
      Boolean(device.power.isDrawn) === isDrawn ? injection[t] : [],
    );
  const draw = times(load.length, (t) =>
    injectionRange(model, [...termsAt(t, true), ...(model.dataCenter?.injection[t] ?? [])]),
  );
  // Devices may stay idle, unless the day before has left a turbine running or a store to be emptied or filled.
  if (!plant.start && load.every((demand, t) => demand - draw[t].least <= tradeLimit)) return undefined;
  if (canBalanceUpTo(model, load.length - 1)) return undefined;

  const step = firstFailing(load.length, (last) => canBalanceUpTo(model, last));
  const demand = load[step] - draw[step].most;
  const own = injectionRange(model, termsAt(step, false)).most;
  const where = inStep(step);
  // What the day before left narrows a device's range, and then that device's limits are the cause.
  if (!plant.start && demand > tradeLimit + own) {
    const cause =
      `${where} it needs ${inUnit(demand, 'MW')}, but tradeLimit allows ${inUnit(tradeLimit, 'MW')} and its devices give ` +
      `at most ${inUnit(own, 'MW')}. Raise tradeLimit or lower the load`;
    return { step, limits: [], cause };
  }
  const limits = model.devices.flatMap(({ device, settings }) => device.limits?.(settings) ?? []);
  if (dataCenter && 'workload' in dataCenter)
    limits.push(`the data center's ${dataCenter.workload.trace ? 'workload' : 'tasks'}`);
  const cause =
    `${where} a load of ${inUnit(load[step], 'MW')} cannot be served within a tradeLimit of ${inUnit(tradeLimit, 'MW')}, ` +
    `given ${limits.join(' and ') || 'its devices'}. Raise tradeLimit or loosen those limits`;
  return { step, limits, cause };
}

/** Why a day that was found feasible alone has no dispatch after all. It is logged, so it has no figures. */
export function explainFailure(problem: DispatchProblem): string | undefined {
  const { plant, dataCenter } = problem;
  const isImposed = dataCenter && 'power' in dataCenter;
  const found = (isImposed || (plant.start ?? plant.todaySteps)) && findInfeasibility(problem);
  if (!found) return undefined;
  const steps = todayStepsOf(plant);
  const where = found.step < steps ? inStep(found.step) : `${inStep(found.step - steps)} of the next day`;
  const given = `given ${['tradeLimit', ...found.limits].join(' and ')}`;
  const isByDataCenter = isImposed && !findInfeasibility({ ...problem, dataCenter: undefined });
  return isByDataCenter
    ? `${where} it cannot serve what its data center chose to draw under incentive coupling, ${given}. Raise tradeLimit, or set the data center's coupling to joint`
    : `${where} it cannot be served from the state that carries over midnight, ${given}. Raise tradeLimit, or loosen those limits`;
}
