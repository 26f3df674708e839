import { explainCrowding } from '../../../agents/data-center/feasibility.js';
import { SolverError } from '../../../agents/solver/program/program.js';
import { findInfeasibility } from '../../../agents/vpp/feasibility.js';
import { listSome } from '../../../protocol/errors.js';
import { cpuOnOffer, drawAt } from '../../../protocol/workload.js';
import { idleWarnings } from './idle.js';
import { networkWarnings } from './network.js';
import { mixedDayWarnings } from './pinned-day.js';
import { dataCenterHosts, type OwnVpp, plantOf, type Scenario, workloadOf } from './schema.js';
import { windowsOutside } from './sheet-faults.js';

function findFault(vpp: OwnVpp, field: string, dt: number): string | undefined {
  const workload = vpp.dataCenter && workloadOf(vpp.dataCenter);
  const unfit = (cause: string): string =>
    `${field}.dataCenter.tasks of ${vpp.dataCenter?.id} ${cause}. Remove or shorten tasks, or widen the limits`;
  try {
    const crowding = workload && explainCrowding(workload, vpp.load.length, dt);
    if (crowding) return unfit(crowding);
    const { cause } =
      findInfeasibility({ plant: plantOf(vpp), dt, dataCenter: workload && { workload } }) ?? {};
    return cause && `${field} (${vpp.id}) is infeasible: ${cause}`;
  } catch (error) {
    if (workload && error instanceof SolverError) return unfit(`fit too tightly: ${error.message}`);
    throw error;
  }
}

/** The VPPs and data centers that no tariff could make feasible. */
export function feasibilityFaults({ vpps, stepMinutes }: Scenario): string[] {
  return vpps.flatMap((vpp, i) =>
    vpp.external ? [] : (findFault(vpp, `vpps[${i}]`, stepMinutes / 60) ?? []),
  );
}

/** The hosts that may fail in a round, because their data center chooses its hours without knowing their limits. */
function couplingWarnings(days: readonly Scenario[]): string[] {
  const warnings = new Map<string, string>();
  for (const day of days) {
    const dt = day.stepMinutes / 60;
    for (const vpp of dataCenterHosts(day)) {
      const { id, load, dataCenter } = vpp;
      if (dataCenter.coupling !== 'incentive' || warnings.has(id)) continue;
      const workload = workloadOf(dataCenter);
      const power = load.map((_, t) =>
        drawAt(
          workload,
          Math.min(dataCenter.maxUtilization, workload.trace ? 1 : cpuOnOffer(workload, t, dt)),
          t,
        ),
      );
      const found = findInfeasibility({ plant: plantOf(vpp), dt, dataCenter: { power } });
      if (!found) continue;
      warnings.set(
        id,
        `warning: ${id} may fail at some tariff${day.date ? ` on ${day.date}` : ''}, because under incentive coupling ${dataCenter.id} ignores its limits. ` +
          `At the data center's highest draw, ${found.cause}, or set coupling to joint`,
      );
    }
  }
  return [...warnings.values()];
}

/** Emissions that leave a source out would pass for the whole. */
function carbonWarnings(day: Scenario): string[] {
  const [named, unnamed] = [[] as string[], [] as string[]];
  for (const vpp of day.vpps)
    if (!vpp.external && vpp.turbine?.maxPower)
      (vpp.turbine.carbon === undefined ? unnamed : named).push(vpp.id);
  if (!day.grid.carbon)
    return named.length > 0
      ? ['warning: turbine.carbon has no effect without grid.carbon, so no emissions are reported']
      : [];
  return unnamed.length > 0
    ? [`warning: the turbines of ${listSome(unnamed)} have no carbon, so the emissions count them as clean`]
    : [];
}

/** The incentive price follows the sellPrice, so it passes on no fee for buying. */
function sheetWarnings(day: Scenario): string[] {
  const deaf = dataCenterHosts(day).flatMap(({ dataCenter }) =>
    dataCenter.coupling === 'incentive' ? [dataCenter.id] : [],
  );
  if (!day.dso.sheet || deaf.length === 0) return [];
  return [
    `warning: under incentive coupling, ${listSome(deaf)} will follow the sellPrice alone, and move no work for the sheet's buying fees or peak charge. Set coupling to joint to see those`,
  ];
}

/** What does not stop a run, but should be known before it. */
export function warningsFor(days: readonly Scenario[]): string[] {
  const outside = windowsOutside(days).map(
    ({ place }) => `warning: ${place} holds no step of ${days.length > 1 ? 'these days' : 'this day'}`,
  );
  return [
    ...outside,
    ...mixedDayWarnings(days[0]),
    ...sheetWarnings(days[0]),
    ...carbonWarnings(days[0]),
    ...couplingWarnings(days),
    ...networkWarnings(days),
    ...idleWarnings(days),
  ];
}
