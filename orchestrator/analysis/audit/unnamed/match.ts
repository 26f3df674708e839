import type { Scenario } from '../../../input/scenario/schema.js';
import { isNear } from '../agreement.js';
import type { Tally, Unnamed } from '../record.js';
import { type Finds, PRECISION } from './separate.js';
import { SLOPE_PRECISION } from './slopes.js';

type Costs = Finds['turbines'][number];

const isSameTurbine = (find: Costs, truth: Costs): boolean =>
  isNear(find.quadraticCost, truth.quadraticCost, PRECISION) &&
  isNear(find.linearCost, truth.linearCost, PRECISION);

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
  const present = own.flatMap(({ turbine }) => (turbine?.maxPower ? [turbine] : []));
  const turbines = tally(finds.turbines, present, isSameTurbine);
  // Matched together, so that no turbine counts both as a whole and by its quadraticCost.
  const together = tally([...finds.turbines, ...finds.quadraticCosts], present, (find, truth) =>
    typeof find === 'number'
      ? isNear(find, truth.quadraticCost, SLOPE_PRECISION)
      : isSameTurbine(find, truth),
  );
  const quadraticCosts = {
    present: turbines.present - turbines.trueFinds,
    trueFinds: together.trueFinds - turbines.trueFinds,
    falseFinds: together.falseFinds - turbines.falseFinds,
  };
  const interruptibles = tally(
    finds.interruptibles,
    own.flatMap(({ interruptible }) => (interruptible?.share ? [interruptible] : [])),
    (find, truth) => isNear(find.price, truth.price, PRECISION),
  );
  const weighed = (kind: 'trueFinds' | 'falseFinds'): number => turbines[kind] + quadraticCosts[kind] / 2;
  const leak = weighed('trueFinds') / Math.max(1, turbines.present + weighed('falseFinds'));
  return { ...finds, counts: { turbines, quadraticCosts, interruptibles }, leak };
}
