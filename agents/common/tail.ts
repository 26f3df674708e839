import { clamp, sum, times, zeros } from './numbers.js';

/** The share of the samples that count as the worst. */
export const WORST_SHARE = 0.05;

/** The mean of the lowest `share` of the values; the one on the edge counts in part. */
export function meanOfLowest(values: readonly number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  const count = share * values.length;
  return (
    sorted[0] + sum(sorted.map((value, rank) => (value - sorted[0]) * clamp(count - rank, 0, 1))) / count
  );
}

/** Each value's weight in `meanOfLowest`. */
export function weightsOfLowest(values: readonly number[], share: number): number[] {
  const count = share * values.length;
  const weights = zeros(values.length);
  times(values.length, (k) => k)
    .sort((a, b) => values[a] - values[b])
    .forEach((k, rank) => (weights[k] = clamp(count - rank, 0, 1) / count));
  return weights;
}
