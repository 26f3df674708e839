import type { Prices } from '../../../protocol/values.js';
import { clamp, square, times } from '../../common/numbers.js';
import { type Random, shuffled } from '../../common/random.js';

/** A tariff as positions in the grid's band, from 0 to 1: each step's buyPrice, then each step's sellPrice. */
export type CubePoint = number[];

/** Exact at both ends of the band. */
export function priceAt(grid: Prices, t: number, position: number): number {
  const [low, high] = [grid.sellPrice[t], grid.buyPrice[t]];
  return position >= 1 ? high : clamp(low + position * (high - low), low, high);
}

/** Where a step's two positions cross, they swap, so that every point is a valid tariff. */
export function toPrices(grid: Prices, point: readonly number[]): Prices {
  const steps = grid.buyPrice.length;
  return {
    buyPrice: times(steps, (t) => priceAt(grid, t, Math.max(point[t], point[steps + t]))),
    sellPrice: times(steps, (t) => priceAt(grid, t, Math.min(point[t], point[steps + t]))),
  };
}

export function toPoint(grid: Prices, { buyPrice, sellPrice }: Prices): CubePoint {
  const position = (price: number, t: number): number => {
    const width = grid.buyPrice[t] - grid.sellPrice[t];
    return width > 0 ? (price - grid.sellPrice[t]) / width : 0;
  };
  return [...buyPrice.map(position), ...sellPrice.map(position)];
}

/** `count` points, of which exactly one falls in each of `count` equal slices of every axis. */
export function latinHypercube(count: number, dimensions: number, random: Random): CubePoint[] {
  const axes = times(dimensions, () =>
    shuffled(
      times(count, (slice) => (slice + random()) / count),
      random,
    ),
  );
  return times(count, (i) => axes.map((axis) => axis[i]));
}

export function squaredDistance(a: readonly number[], b: readonly number[]): number {
  let total = 0;
  for (let k = 0; k < a.length; k++) total += square(a[k] - b[k]);
  return total;
}
