import { clustersOf, least, median, most } from './agreement.js';
import { type Estimates, unrevealed } from './record.js';
import type { Point, Responses } from './responses.js';
import { outputAt, type Supply } from './turbine.js';

/** A change between steps up to this share of the turbine's range is taken to be within its ramp limit. */
const SAFE_RAMP = 0.3;
/** A swing is the storage's if this many steps show it. */
const LEAST_STEPS = 3;

/** A trade with the turbine's output added back: the net load, less what storage gives. */
interface Rest {
  price: number;
  power: number;
}

function restsOf(points: readonly Point[], supply: Supply): Rest[] {
  const safe = SAFE_RAMP * outputAt(supply, supply.full);
  const steady = points.filter(({ price, before, after }) =>
    [before, after].every((other) => Math.abs(outputAt(supply, other) - outputAt(supply, price)) <= safe),
  );
  return (steady.length > 0 ? steady : points).map(({ price, trade }) => ({
    price,
    power: trade + outputAt(supply, price),
  }));
}

/** Powers that hold at two different prices, from the highest down: there the storage is idle or at a limit. */
function plateausOf(rests: readonly Rest[], width: number): number[] {
  const sorted = [...rests].sort((a, b) => b.power - a.power);
  const plateaus: number[] = [];
  for (let k = 1; k < sorted.length; k++) {
    const { power, price } = sorted[k];
    const isHeld = sorted[k - 1].power - power <= width && sorted[k - 1].price !== price;
    if (isHeld && (plateaus.at(-1) ?? Infinity) - power > 2 * width) plateaus.push(power);
  }
  return plateaus;
}

/** From full charging to full discharging is twice the storage's power, in every step alike. */
function findSwing(plateaus: readonly number[][], width: number): number | undefined {
  const swings = clustersOf(
    plateaus.flatMap(([top, ...others]) => others.map((power) => top - power)),
    width,
  );
  const needed = Math.max(LEAST_STEPS, (swings.at(0)?.votes ?? 0) / 2);
  const common = swings.filter(({ votes }) => votes >= needed).map(({ value }) => value);
  return common.length > 0 ? most(common) : undefined;
}

export function fitStorageAndLoad(
  { steps, tolerance }: Responses,
  supply: Supply,
): Pick<Estimates, 'storagePower' | 'netLoad'> {
  const width = 3 * tolerance;
  const rests = steps.map((points) => restsOf(points, supply));
  const plateaus = rests.map((some) => plateausOf(some, width));
  const swing = findSwing(plateaus, width);
  const netLoad = rests.map((some, t) => {
    if (some.length === 0) return null;
    const powers = some.map(({ power }) => power);
    if (swing === undefined) return median(powers);
    const top = plateaus[t].find((high) => powers.some((low) => Math.abs(high - low - swing) <= width));
    if (top !== undefined) return top - swing / 2;
    // Interrupted load only lowers a trade, so the upper end is the safer one.
    return Math.max((least(powers) + most(powers)) / 2, most(powers) - swing / 2);
  });
  const hidden = 'the VPP was idle, at its trade limit or facing a negative price';
  return {
    storagePower:
      swing === undefined
        ? unrevealed('the prices played drove no storage to the same limits in several steps')
        : { estimate: swing / 2, reason: 'too low if the storage never ran at full power both ways' },
    netLoad: netLoad.every((value) => value === null)
      ? unrevealed(`in every step ${hidden}`)
      : { estimate: netLoad, ...(netLoad.includes(null) && { reason: `in some steps ${hidden}` }) },
  };
}
