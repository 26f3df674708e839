/** A value on which several observations agree. */
export interface Cluster {
  value: number;
  votes: number;
}

/** Groups of at least two values within `width` of each other, the largest first. */
export function clustersOf(values: readonly number[], width: number): Cluster[] {
  const sorted = Float64Array.from(values).sort();
  const clusters: Cluster[] = [];
  for (let start = 0, end = 0; start < sorted.length; start = end) {
    // A stray value just below a group must not cut that group in two.
    while (end < sorted.length && sorted[end] - sorted[start] <= width) end++;
    const value = sorted[(start + end) >> 1];
    while (end < sorted.length && sorted[end] - value <= width) end++;
    if (end - start > 1) clusters.push({ value, votes: end - start });
  }
  return clusters.sort((a, b) => b.votes - a.votes);
}

export function median(values: readonly number[]): number {
  const sorted = Float64Array.from(values).sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export const least = (values: readonly number[]): number => values.reduce((a, b) => Math.min(a, b), Infinity);
export const most = (values: readonly number[]): number => values.reduce((a, b) => Math.max(a, b), -Infinity);

export const isNear = (value: number, truth: number, share: number): boolean =>
  Math.abs(value - truth) <= share * Math.abs(truth);
