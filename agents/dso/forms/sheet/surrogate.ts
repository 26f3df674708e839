// Predicts the value of a sheet from those played.
import type { Trades } from '../../../../protocol/tariff.js';
import type { CubePoint } from '../../search/unit-cube.js';
import { fitWeightedKriging } from './kriging.js';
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

/** Amounts of which the highest is minus the value. A peak has a kink wherever it moves, so its steps are modelled apart. */
function outputsOf(samples: readonly Sample[]): number[][] {
  const exchanges = samples.flatMap(({ exchange }) => exchange ?? []);
  if (exchanges.length === 0) return [samples.map(({ value }) => -value)];
  const byRank = exchanges[0].highest.flatMap((_, rank) => exchanges.map(({ highest }) => highest[rank]));
  return [...new Set(byRank)].slice(0, MOST_STEPS).map((t) => exchanges.map(({ sizes }) => sizes[t]));
}

/** Each fit starts from what the last one learned. It hopes for one standard deviation, which draws the search to the unknown. */
export function createSurrogate(axes: number): (samples: readonly Sample[]) => (point: CubePoint) => number {
  let weights = new Array<number>(axes).fill(1);
  return (samples) => {
    const kriging = fitWeightedKriging(
      samples.map(({ point }) => point),
      outputsOf(samples),
      weights,
    );
    weights = kriging.weights;
    return (point) => {
      const { means, doubt } = kriging.predict(point);
      return -Math.max(...means.map((amount, k) => amount - doubt * kriging.deviations[k]));
    };
  };
}
