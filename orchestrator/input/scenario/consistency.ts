import { sum } from '../../../agents/common/numbers.js';
import type { Storage } from '../../../agents/vpp/spec.js';
import { CPU_TOLERANCE } from '../../../protocol/workload.js';
import type { DataCenter, Scenario } from './schema.js';

export const DSO_ID = 'dso';

function* idFaults({ vpps }: Scenario): Generator<string> {
  // Ids name files, and some file systems ignore case.
  const owners = new Map([[DSO_ID, 'the DSO']]);
  for (const [i, vpp] of vpps.entries()) {
    const parties = [[`vpps[${i}]`, vpp.id]];
    if (!vpp.external && vpp.dataCenter) parties.push([`vpps[${i}].dataCenter`, vpp.dataCenter.id]);
    for (const [field, id] of parties) {
      const owner = owners.get(id.toLowerCase());
      if (owner)
        yield `${field}.id "${id}" is a duplicate: ${owner} has it too. Give each party its own id, whatever the case`;
      else owners.set(id.toLowerCase(), field);
    }
  }
}

function* storageFaults(field: string, { minSoc, initialSoc, maxSoc }: Storage): Generator<string> {
  if (minSoc > maxSoc) yield `${field}.minSoc is ${minSoc}, above maxSoc at ${maxSoc}. Lower it`;
  else if (initialSoc < minSoc || initialSoc > maxSoc) {
    yield `${field}.initialSoc is ${initialSoc}, but must be between minSoc ${minSoc} and maxSoc ${maxSoc}`;
  }
}

function* taskFaults(field: string, dataCenter: DataCenter, steps: number, dt: number): Generator<string> {
  const { tasks, minUtilization, maxUtilization } = dataCenter;
  const dayHours = steps * dt;
  if (minUtilization > maxUtilization) {
    yield `${field}.minUtilization is ${minUtilization}, above maxUtilization at ${maxUtilization}. Lower it`;
  }
  for (const [i, { cpu, hours }] of tasks.entries()) {
    const task = `${field}.tasks[${i}]`;
    if (!Number.isInteger(hours / dt))
      yield `${task}.hours is ${hours}, which is no whole number of steps. Use a multiple of ${dt}`;
    if (hours > dayHours) yield `${task}.hours is ${hours}, but the day has ${dayHours}. Shorten the task`;
    if (hours > 0 && cpu > maxUtilization + CPU_TOLERANCE) {
      yield `${task}.cpu is ${cpu}, above maxUtilization at ${maxUtilization}, so it can never run. Split the task or raise the limit`;
    }
  }
  const meanCpu = sum(tasks.map(({ cpu, hours }) => cpu * hours)) / dayHours;
  const need = `${field}.tasks need a mean CPU share of ${Number(meanCpu.toPrecision(4))}`;
  if (meanCpu > maxUtilization + CPU_TOLERANCE)
    yield `${need}, above maxUtilization at ${maxUtilization}. Remove or shorten tasks`;
  if (meanCpu < minUtilization - CPU_TOLERANCE)
    yield `${need}, below minUtilization at ${minUtilization}. Add tasks or lower it`;
}

export function* privacyFaults({ privacy: { mode }, vpps }: Scenario): Generator<string> {
  if (mode === 'open') return;
  if (vpps.length < 2)
    yield `privacy.mode ${mode} needs VPPs to hide among, and one is too few: the total would be its own trade. Add VPPs or use open`;
  const guest = vpps.find((vpp) => vpp.external);
  if (guest)
    yield `privacy.mode ${mode} cannot include the external VPP ${guest.id}, which has no keys. Use open`;
}

/** What is wrong between fields that are each fine alone. */
export function* consistencyFaults(scenario: Scenario): Generator<string> {
  const { buyPrice, sellPrice } = scenario.grid;
  const t = sellPrice.findIndex((price, step) => price > buyPrice[step]);
  if (t >= 0) {
    yield `grid.sellPrice[${t}] is ${sellPrice[t]}, above grid.buyPrice[${t}] at ${buyPrice[t]}. Keep sellPrice ≤ buyPrice: buyPrice is what the DSO pays the grid`;
  }
  yield* idFaults(scenario);
  yield* privacyFaults(scenario);
  for (const [i, vpp] of scenario.vpps.entries()) {
    if (vpp.external) continue;
    if (vpp.storage) yield* storageFaults(`vpps[${i}].storage`, vpp.storage);
    if (vpp.dataCenter)
      yield* taskFaults(`vpps[${i}].dataCenter`, vpp.dataCenter, buyPrice.length, scenario.stepMinutes / 60);
  }
}
