// Predicts the value of a sheet from those played.
import type { Trades } from '../../../../protocol/tariff.js';
import { fitKriging } from '../../search/kriging.js';
import type { CubePoint } from '../../search/unit-cube.js';
import type { Choice } from './ledger.js';

/** How many steps of a period are modelled, however long it is. */
const MOST_STEPS = 48;

export interface Sample {
  choice: Choice;
  point: CubePoint;
  value: number;
  /** Of the feeder's limits. Fewer rank first, whatever the value. */
  violations: number;
  /** If the value is minus the highest of these: the size of each step's net exchange, and the highest steps in order. */
  exchange?: { sizes: number[]; highest: number[] };
}

export function exchangeOf(days: readonly Trades[]): Sample['exchange'] {
  const sizes = days.flatMap(({ purchases, sales }) =>
    purchases.map((bought, t) => Math.abs(bought - sales[t])),
  );
  const [least = 0] = Float64Array.from(sizes).sort().subarray(-MOST_STEPS);
  const highest = [...sizes.keys()].filter((t) => sizes[t] >= least).sort((a, b) => sizes[b] - sizes[a]);
  return { sizes, highest: highest.slice(0, MOST_STEPS) };
}

/** A peak has a kink wherever it moves to another step, so the steps are modelled and their highest is taken. */
export function fitValue(samples: readonly Sample[]): (point: CubePoint) => number {
  const points = samples.map(({ point }) => point);
  const exchanges = samples.flatMap(({ exchange }) => exchange ?? []);
  if (exchanges.length === 0) {
    const predict = fitKriging(
      points,
      samples.map(({ value }) => [value]),
    );
    return (point) => predict(point)[0];
  }
  const byRank = exchanges[0].highest.flatMap((_, rank) => exchanges.map(({ highest }) => highest[rank]));
  const steps = [...new Set(byRank)].slice(0, MOST_STEPS);
  const predict = fitKriging(
    points,
    exchanges.map(({ sizes }) => steps.map((t) => sizes[t])),
  );
  return (point) => -Math.max(...predict(point));
}
