import type { Round } from '../seen-totals.js';

/** The fleet supplies `rise` MW more at the price `high` than at `low`, in each of these steps. */
export interface Secant {
  low: number;
  high: number;
  rise: number;
  steps: number[];
}

function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

/** Storage and task schedules live on price differences, so they stay put among tariffs that differ by a constant. */
function comparableRounds(rounds: readonly Round[]): (readonly Round[])[] {
  const shapeOf = ({ buyPrice, sellPrice }: Round): string =>
    [...buyPrice, ...sellPrice].map((price) => Math.round(1e6 * (price - buyPrice[0]))).join();
  const sweeps = groupBy(rounds, shapeOf).filter(
    (group) => new Set(group.map(({ buyPrice }) => buyPrice[0])).size > 2,
  );
  return sweeps.length > 0 ? sweeps : [rounds];
}

function secantsInStep(rounds: readonly Round[], t: number): Secant[] {
  const points = rounds
    // A total says little where buyers and sellers face different prices, or where wind is curtailed.
    .filter(({ buyPrice, sellPrice, purchases, sales }) => {
      return sellPrice[t] >= 0 && (buyPrice[t] === sellPrice[t] || purchases[t] * sales[t] === 0);
    })
    .map(({ buyPrice, sellPrice, purchases, sales }) => ({
      price: purchases[t] > 0 ? buyPrice[t] : sellPrice[t],
      supply: sales[t] - purchases[t],
    }))
    .sort((a, b) => a.price - b.price);
  return points
    .slice(1)
    .map(({ price, supply }, k) => ({
      low: points[k].price,
      high: price,
      rise: supply - points[k].supply,
      steps: [t],
    }))
    .filter(({ low, high }) => high - low > 1e-9 * high);
}

/** Steps with the same two prices are one observation. Where a ramp limit sets some apart, the most common rise counts. */
function mostCommon(alike: readonly Secant[], tolerance: number): Secant {
  return alike
    .map((secant) => ({
      ...secant,
      steps: alike
        .filter(({ rise }) => Math.abs(rise - secant.rise) <= tolerance)
        .flatMap(({ steps }) => steps),
    }))
    .reduce((best, secant) => (secant.steps.length > best.steps.length ? secant : best));
}

/** The secants of all steps, which share the turbines' curves, by rising `high`. */
export function pooledSecants(rounds: readonly Round[], tolerance: number): Secant[] {
  const all = comparableRounds(rounds).flatMap((group) =>
    (group.at(0)?.buyPrice ?? []).flatMap((_, t) => secantsInStep(group, t)),
  );
  return groupBy(all, ({ low, high }) => `${low.toPrecision(10)} ${high.toPrecision(10)}`)
    .map((alike) => mostCommon(alike, tolerance))
    .sort((a, b) => a.high - b.high);
}
