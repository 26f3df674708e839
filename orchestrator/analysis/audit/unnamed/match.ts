import type { Scenario } from '../../../input/scenario/schema.js';
import type { Tally, Unnamed } from '../record.js';
import { type Finds, PRECISION } from './separate.js';

const isNear = (value: number, truth: number): boolean =>
  Math.abs(value - truth) <= PRECISION * Math.abs(truth);

/** The largest matching of finds to devices, by augmenting paths. */
function tally<Find, Device>(
  finds: readonly Find[],
  devices: readonly Device[],
  fits: (find: Find, device: Device) => boolean,
): Tally {
  const holders = new Map<number, Find>();
  const place = (find: Find, tried: Set<number>): boolean =>
    devices.some((device, k) => {
      if (tried.has(k) || !fits(find, device)) return false;
      const holder = holders.get(k);
      tried.add(k);
      if (holder !== undefined && !place(holder, tried)) return false;
      holders.set(k, find);
      return true;
    });
  const trueFinds = finds.filter((find) => place(find, new Set())).length;
  return { present: devices.length, trueFinds, falseFinds: finds.length - trueFinds };
}

export function scoreFinds(finds: Finds, { vpps }: Scenario): Unnamed {
  const own = vpps.flatMap((vpp) => (vpp.external ? [] : [vpp]));
  const turbines = tally(
    finds.turbines,
    own.flatMap(({ turbine }) => (turbine?.maxPower ? [turbine] : [])),
    (find, truth) =>
      isNear(find.quadraticCost, truth.quadraticCost) && isNear(find.linearCost, truth.linearCost),
  );
  const interruptibles = tally(
    finds.interruptibles,
    own.flatMap(({ interruptible }) => (interruptible?.share ? [interruptible] : [])),
    (find, truth) => isNear(find.price, truth.price),
  );
  const leak = turbines.trueFinds / Math.max(1, turbines.present + turbines.falseFinds);
  return { ...finds, counts: { turbines, interruptibles }, leak };
}
