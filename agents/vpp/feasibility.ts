import { times, zeros } from '../common/numbers.js';
import { InfeasibleError } from '../solver/program/program.js';
import { solve } from '../solver/solve.js';
import { injectionRange } from './devices/trade.js';
import { buildModel, type DispatchProblem, type VppModel } from './model.js';

function canBalanceUpTo({ program, balance }: VppModel, lastStep: number): boolean {
  const dropped = new Set(balance.slice(lastStep + 1));
  try {
    solve({
      columns: program.columns.map((column) => ({ ...column, cost: 0, quadratic: 0, preference: 0 })),
      rows: program.rows.filter((_, i) => !dropped.has(i)),
    });
    return true;
  } catch (error) {
    if (error instanceof InfeasibleError) return false;
    throw error;
  }
}

function megawatts(value: number): string {
  return `${Number(value.toPrecision(6))} MW`;
}

/** Names the first step that cannot be served and the limit that fails, if there is one. No tariff changes this. */
export function explainInfeasibility({
  plant,
  dt,
  dataCenter,
}: Omit<DispatchProblem, 'tariff'>): string | undefined {
  const { load, tradeLimit = Infinity } = plant;
  const free = zeros(load.length);
  const model = buildModel({
    plant,
    dt,
    dataCenter,
    tariff: { buyPrice: free, sellPrice: free, windIncentive: 0 },
  });
  const draw = times(load.length, (t) => injectionRange(model, model.dataCenter?.injection[t] ?? []));
  if (load.every((demand, t) => demand - draw[t].least <= tradeLimit)) return undefined;
  if (canBalanceUpTo(model, load.length - 1)) return undefined;

  let step = 0;
  for (let last = load.length - 1; step < last;) {
    const middle = (step + last) >> 1;
    if (canBalanceUpTo(model, middle)) step = middle + 1;
    else last = middle;
  }
  const demand = load[step] - draw[step].most;
  const own = injectionRange(
    model,
    Object.values(model.devices).flatMap((injection) => injection[step]),
  ).most;
  const where = `in step ${step} (counted from 0)`;
  if (demand > tradeLimit + own) {
    return (
      `${where} it needs ${megawatts(demand)}, but tradeLimit allows ${megawatts(tradeLimit)} and its devices give ` +
      `at most ${megawatts(own)}. Raise tradeLimit or lower the load`
    );
  }
  const couplings = [
    plant.turbine?.ramp !== undefined && 'turbine.ramp',
    plant.storage && "storage's state of charge",
    dataCenter && "the data center's tasks",
  ].filter(Boolean);
  return (
    `${where} a load of ${megawatts(load[step])} cannot be served within a tradeLimit of ${megawatts(tradeLimit)}, ` +
    `given ${couplings.join(' and ')}. Raise tradeLimit or loosen those limits`
  );
}
