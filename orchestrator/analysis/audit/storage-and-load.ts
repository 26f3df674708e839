import { clustersOf, least, median, most } from './agreement.js';
import { type Estimate, type Estimates, unrevealed } from './record.js';
import type { Responses, StepResponse } from './responses.js';
import { outputAt, type Supply } from './turbine.js';

/** A change between steps up to this share of the turbine's range is taken to be within its ramp limit. */
const SAFE_RAMP = 0.3;
/** A swing is the storage's if this many steps show it. */
const LEAST_STEPS = 3;

/** A trade with the turbine's output added back: the net load, less what storage gives. */
interface Rest {
  price: number;
  power: number;
  isSteady: boolean;
}

function restsOf(points: readonly StepResponse[], supply: Supply): Rest[] {
  const range = outputAt(supply, supply.full);
  return points.flatMap(({ price, trade, before, after }) => {
    const output = outputAt(supply, price);
    const change = Math.max(
      Math.abs(outputAt(supply, before) - output),
      Math.abs(outputAt(supply, after) - output),
    );
    // On the way from rest to full power a ramp limit holds a plateau of its own.
    if (range > 0 && change === range) return [];
    return [{ price, power: trade + output, isSteady: change <= SAFE_RAMP * range }];
  });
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
    plateaus.flatMap((powers) => {
      const gaps = powers
        .flatMap((high, k) => powers.slice(k + 1).map((low) => high - low))
        .sort((a, b) => a - b);
      return gaps.filter((gap, k) => k === 0 || gap - gaps[k - 1] > width);
    }),
    width,
  );
  const needed = Math.max(LEAST_STEPS, (swings.at(0)?.votes ?? 0) / 4);
  const common = swings.filter(({ votes }) => votes >= needed).map(({ value }) => value);
  return common.length > 0 ? most(common) : undefined;
}

/** A swing may also lead from idle to one limit. It spans both limits if the storage is seen idle halfway. */
function spansBothLimits(
  swing: number,
  plateaus: readonly number[][],
  tops: readonly (number | undefined)[],
  width: number,
): boolean {
  return tops.some(
    (top, t) => top !== undefined && plateaus[t].some((power) => Math.abs(top - swing / 2 - power) <= width),
  );
}

function describeStorage(swing: number | undefined, isWhole: boolean): Estimate {
  if (swing === undefined)
    return unrevealed('the prices played drove no storage to the same limits in several steps');
  if (isWhole)
    return {
      estimate: swing / 2,
      reason: 'too low if the storage ran out of energy before it reached its power',
    };
  return unrevealed('only a lower bound: the prices played did not drive the storage to both of its limits', {
    atLeast: swing / 2,
  });
}

export function fitStorageAndLoad(
  { steps, tolerance }: Responses,
  supply: Supply,
): Pick<Estimates, 'storagePower' | 'netLoad'> {
  const width = 2 * tolerance;
  const rests = steps.map((points) => restsOf(points, supply));
  const plateaus = rests.map((some) => plateausOf(some, width));
  const swing = findSwing(plateaus, width);
  const tops = plateaus.map((powers, t) =>
    powers.find((high) =>
      rests[t].some(({ power }) => Math.abs(high - power - (swing ?? Infinity)) <= width),
    ),
  );
  const isWhole = swing !== undefined && spansBothLimits(swing, plateaus, tops, width);
  const netLoad = rests.map((some, t) => {
    if (some.length === 0) return null;
    const steady = some.filter(({ isSteady }) => isSteady);
    const powers = (steady.length > 0 ? steady : some).map(({ power }) => power);
    if (!isWhole) return median(powers);
    const top = tops[t];
    if (top !== undefined) return top - swing / 2;
    // Interrupted load only lowers a trade, so the upper end is the safer one.
    return Math.max((least(powers) + most(powers)) / 2, most(powers) - swing / 2);
  });
  const hidden = 'the VPP was idle, at its trade limit or facing a negative price';
  return {
    storagePower: describeStorage(swing, isWhole),
    netLoad: netLoad.every((value) => value === null)
      ? unrevealed(`in every step ${hidden}`)
      : { estimate: netLoad, ...(netLoad.includes(null) && { reason: `in some steps ${hidden}` }) },
  };
}
