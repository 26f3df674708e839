import { CholeskyDecomposition } from 'ml-matrix';
import { square, times } from '../../../common/numbers.js';
import { type Random, standardNormal } from '../../../common/random.js';

/** How far along the band a curve keeps its direction. */
const CORRELATION_LENGTH = 0.7;

/** A Kriging model of one total at evenly spaced prices, updated one noisy observation at a time. */
export interface Belief {
  observe(level: number, value: number, variance: number): void;
  /** Curves drawn from the posterior, cut off at zero. */
  draw(count: number, random: Random): number[][];
}

/** `scale` is the size of a typical total, and `trend` the expected change across the band. */
export function createBelief(levels: number, scale: number, trend: number): Belief {
  const mean = times(levels, (k) => scale / 2 + trend * (k / (levels - 1) - 0.5));
  const covariance = times(levels, (a) =>
    times(levels, (b) => {
      const distance = (Math.sqrt(3) * Math.abs(a - b)) / (levels - 1) / CORRELATION_LENGTH;
      return square(scale) * (1 + 0.5 * (1 + distance) * Math.exp(-distance) + (a === b ? 1e-6 : 0));
    }),
  );
  return {
    observe(level, value, variance) {
      const shared = [...covariance[level]];
      const total = shared[level] + variance;
      const surprise = value - mean[level];
      shared.forEach((own, a) => {
        mean[a] += (own * surprise) / total;
        shared.forEach((other, b) => (covariance[a][b] -= (own * other) / total));
      });
    },
    draw(count, random) {
      const root = new CholeskyDecomposition(covariance).lowerTriangularMatrix.to2DArray();
      return times(count, () => {
        const normals = times(levels, () => standardNormal(random));
        return root.map((row, a) =>
          Math.max(
            0,
            row.reduce((value, weight, b) => value + weight * normals[b], mean[a]),
          ),
        );
      });
    },
  };
}
