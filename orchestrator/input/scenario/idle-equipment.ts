// The settings of a VPP's equipment that its other settings leave with nothing to do.
import type { CapitalCost } from '../../../agents/vpp/devices/capital.js';
import { type DeviceName, devicesOf } from '../../../agents/vpp/devices/list.js';
import { type DataCenter, type OwnVpp, plantOf } from './schema.js';

/** A setting that can have no effect. The reason holds no VPP's own figure, so that many can share one warning. */
export type Idle = [setting: string, reason: string];

type Rule<Name extends DeviceName> = (
  settings: NonNullable<OwnVpp[Name]>,
  vpp: OwnVpp,
  dt: number,
) => Generator<Idle, void, void>;

/** What the schemas fill in for `initialSoc`. */
const HALF_FULL = 0.5;

export const isAllZero = (values: readonly number[] = []): boolean => values.every((value) => value === 0);

/** A device needs no entry. */
const RULES: { [Name in DeviceName]?: Rule<Name> } = {
  *turbine(settings, _, dt) {
    const { maxPower, ramp, minPower, startCost, initiallyOn, minUpHours = 0, minDownHours = 0 } = settings;
    if (maxPower === 0) return yield ['turbine', 'its maxPower is 0, which leaves only its fixedCost'];
    const staysOn = 'without a minPower, the turbine can stay on at no output. Give it one';
    for (const [name, hours] of Object.entries({ minUpHours, minDownHours })) {
      if (hours > 0 && !minPower) yield [`turbine.${name}`, staysOn];
      else if (hours > 0 && hours < dt)
        yield [`turbine.${name}`, 'it is less than one step. Shorten stepMinutes'];
    }
    if (startCost && initiallyOn && !minPower) yield ['turbine.startCost', staysOn];
    if (initiallyOn && !startCost && !(minPower && Math.max(minUpHours, minDownHours) > dt))
      yield ['turbine.initiallyOn', 'a start is free and binds the turbine to nothing. Give it a startCost'];
    if (ramp === undefined) return;
    if (ramp * dt >= maxPower)
      yield ['turbine.ramp', 'it allows the whole maxPower in one step. It is in MW per hour'];
    else if (minPower === maxPower)
      yield ['turbine.ramp', 'minPower equals maxPower, so the turbine only switches'];
  },
  *storage({ maxPower, capacity, minSoc, maxSoc }) {
    if (maxPower === 0) yield ['storage', 'its maxPower is 0'];
    else if (capacity === 0) yield ['storage', 'its capacity is 0'];
    else if (minSoc === maxSoc) yield ['storage', 'its minSoc equals its maxSoc'];
  },
  *interruptible({ share }, { load }) {
    if (share === 0) yield ['interruptible', 'its share is 0'];
    else if (isAllZero(load)) yield ['interruptible', 'it sheds a share of load, which is 0'];
  },
  *evFleet({ driving, capacity, minSoc, initialSoc }) {
    if (isAllZero(driving)) return yield ['evFleet', 'driving is 0, and vehicles do not feed back'];
    if (capacity > 0) return;
    if (!isAllZero(minSoc)) yield ['evFleet.minSoc', 'the capacity is 0'];
    if (initialSoc !== HALF_FULL) yield ['evFleet.initialSoc', 'the capacity is 0'];
  },
  *heatPump({ heatDemand, capacity, lossRate, initialSoc }) {
    if (isAllZero(heatDemand) && lossRate * capacity === 0) return yield ['heatPump', 'heatDemand is 0'];
    if (capacity > 0) return;
    const storesNothing = 'no heat is stored. Give the heat pump a capacity';
    if (lossRate > 0) yield ['heatPump.lossRate', storesNothing];
    if (initialSoc !== HALF_FULL) yield ['heatPump.initialSoc', storesNothing];
  },
};

function idleIn<Name extends DeviceName>(name: Name, vpp: OwnVpp, dt: number): Iterable<Idle> {
  const settings = vpp[name];
  return (settings && RULES[name]?.(settings, vpp, dt)) ?? [];
}

function* idleInDataCenter(dataCenter: DataCenter, dayHours: number): Generator<Idle, void, void> {
  const { tasks, workload, powerAtFullCpu, maxUtilization } = dataCenter;
  if (tasks.length === 0 && !workload) {
    if (powerAtFullCpu > 0) yield ['dataCenter.powerAtFullCpu', 'there are no tasks'];
    if (maxUtilization < 1) yield ['dataCenter.maxUtilization', 'there are no tasks'];
  } else if (powerAtFullCpu === 0)
    return yield [`dataCenter.${workload ? 'workload' : 'tasks'}`, 'powerAtFullCpu is 0'];
  for (const [i, { cpu, hours, deadline = 0 }] of tasks.entries()) {
    const task = `dataCenter.tasks[${i}]`;
    if (cpu * hours === 0) yield [task, 'its cpu or its hours are 0'];
    else if (deadline > dayHours)
      yield [`${task}.deadline`, `the day ends after ${dayHours} hours, and every task is done by then`];
  }
}

export function* idleEquipment(vpp: OwnVpp, dt: number): Generator<Idle> {
  for (const { name, settings } of devicesOf(plantOf(vpp))) {
    const { capitalCost: capital } = settings as { capitalCost?: CapitalCost };
    if (capital && !capital.fixed && !capital.perMW && !capital.perMWh)
      yield [`${name}.capitalCost`, 'nothing is invested. Give it a price, such as fixed'];
  }
  for (const name of Object.keys(RULES) as DeviceName[]) yield* idleIn(name, vpp, dt);
  if (vpp.dataCenter) yield* idleInDataCenter(vpp.dataCenter, vpp.load.length * dt);
}
