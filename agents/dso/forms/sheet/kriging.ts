// Kriging that learns how much each axis matters, and says how unsure it is.
import { dot, mean, square, times, zeros } from '../../../common/numbers.js';
import type { CubePoint } from '../../search/unit-cube.js';

/** Lets the fit pass beside the jumps of a reply. */
const NUGGET = 1e-4;
/** The factor by which an axis's weight is tried up and down. */
const STRIDE = 2.5;
/** Holds the logarithm of a weight near 0 while few samples speak. */
const PRIOR = 0.25;

export interface Kriging {
  /** Per axis, one over the square of its correlation length. */
  weights: number[];
  /** How much each output varies. */
  deviations: number[];
  /** Each output's mean, and the share of its deviation that is left at this point. */
  predict(point: CubePoint): { means: number[]; doubt: number };
}

interface Fit {
  weights: number[];
  /** Minus twice the logarithm of the likelihood, with the prior. */
  misfit: number;
  project: (point: CubePoint) => number[];
  whitened: number[][];
  variances: number[];
}

/** Matérn 3/2. */
function correlation(a: CubePoint, b: CubePoint, weights: readonly number[]): number {
  let total = 0;
  for (let k = 0; k < a.length; k++) total += weights[k] * square(a[k] - b[k]);
  const scaled = Math.sqrt(3 * total);
  return (1 + scaled) * Math.exp(-scaled);
}

/** Solves with a lower triangular matrix. */
function forward(lower: readonly number[][], values: readonly number[]): number[] {
  const solved = zeros(lower.length);
  for (let i = 0; i < lower.length; i++) {
    const row = lower[i];
    let value = values[i];
    for (let j = 0; j < i; j++) value -= row[j] * solved[j];
    solved[i] = value / row[i];
  }
  return solved;
}

/** `outputs` has one series over the points for each output. The weights take one step from `guess`. */
export function fitWeightedKriging(
  points: readonly CubePoint[],
  outputs: readonly number[][],
  guess: readonly number[],
): Kriging {
  const centres = outputs.map(mean);
  const residuals = outputs.map((series, k) => series.map((value) => value - centres[k]));
  function fitWith(weights: number[]): Fit {
    const lower: number[][] = [];
    const project = (point: CubePoint): number[] =>
      forward(
        lower,
        times(lower.length, (i) => correlation(point, points[i], weights)),
      );
    let misfit = weights.reduce((total, weight) => total + PRIOR * square(Math.log(weight)), 0);
    for (const point of points) {
      const row = project(point);
      const left = 1 + NUGGET - dot(row, row);
      lower.push([...row, Math.sqrt(left)]);
      misfit += Math.log(left);
    }
    const whitened = residuals.map((series) => forward(lower, series));
    const variances = whitened.map((series) => dot(series, series) / points.length);
    misfit += points.length * Math.log(Math.max(mean(variances), Number.MIN_VALUE));
    return { weights, misfit, project, whitened, variances };
  }
  let best = fitWith([...guess]);
  for (const k of guess.keys())
    for (const factor of [STRIDE, 1 / STRIDE]) {
      const trial = fitWith(best.weights.with(k, best.weights[k] * factor));
      if (trial.misfit >= best.misfit) continue;
      best = trial;
      break;
    }
  const { weights, project, whitened, variances } = best;
  return {
    weights,
    deviations: variances.map(Math.sqrt),
    predict(point) {
      const row = project(point);
      return {
        means: whitened.map((series, k) => centres[k] + dot(row, series)),
        doubt: Math.sqrt(Math.max(0, 1 - dot(row, row))),
      };
    },
  };
}
