import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { argMax, mean, sum, times } from '../../common/numbers.js';
import { type CubePoint, squaredDistance } from './unit-cube.js';

/** Keeps the correlation matrix positive definite, also when samples coincide. */
const NUGGET = 1e-6;
/** Candidate correlation lengths, as shares of the cube's diagonal. */
const LENGTHS = [0.25, 0.5, 1, 2];

/** Matérn 3/2: responses have kinks, which a Gaussian kernel would overshoot. */
function correlation(distance: number, length: number): number {
  const scaled = (Math.sqrt(3) * distance) / length;
  return (1 + scaled) * Math.exp(-scaled);
}

/** Kriging of several outputs around their means, with one correlation length chosen by likelihood. */
export function fitKriging(
  points: readonly CubePoint[],
  outputs: readonly number[][],
): (point: CubePoint) => number[] {
  const means = times(outputs[0].length, (k) => mean(outputs.map((output) => output[k])));
  const residuals = new Matrix(outputs.map((output) => output.map((value, k) => value - means[k])));
  const distances = points.map((a) => points.map((b) => Math.sqrt(squaredDistance(a, b))));

  const fits = LENGTHS.map((share) => {
    const length = share * Math.sqrt(points[0].length);
    const cholesky = new CholeskyDecomposition(
      distances.map((row, i) =>
        row.map((distance, j) => correlation(distance, length) + (i === j ? NUGGET : 0)),
      ),
    );
    const weights = cholesky.solve(residuals);
    const variance = Math.max(Matrix.mul(weights, residuals).sum(), Number.MIN_VALUE);
    const logDeterminant = 2 * sum(cholesky.lowerTriangularMatrix.diag().map(Math.log));
    return {
      length,
      weights: weights.to2DArray(),
      likelihood: -points.length * Math.log(variance) - logDeterminant,
    };
  });
  const { length, weights } = fits[argMax(fits.map((fit) => fit.likelihood))];

  return (point) => {
    const prediction = [...means];
    points.forEach((sample, i) => {
      const closeness = correlation(Math.sqrt(squaredDistance(point, sample)), length);
      const row = weights[i];
      for (let k = 0; k < row.length; k++) prediction[k] += closeness * row[k];
    });
    return prediction;
  };
}
