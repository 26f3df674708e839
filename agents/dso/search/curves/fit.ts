import { times } from '../../../common/numbers.js';
import { type Design, designOf } from './design.js';
import type { Sample } from './market.js';
import { CENTRE_KNOT, KNOTS, type Terms } from './terms.js';

/** Stopping early keeps the curves near the prior, so it smooths them too. */
const ITERATIONS = 80;
/** Days of many steps get fewer, which keeps a round quick. */
const ITERATIONS_FOR_LONG_DAYS = 24;
const LONG_DAY_NODES = 100;
const SIZE = KNOTS.length;

/** Each term's value at each knot, term after term. Every curve rises and is zero at the centre. */
export type Curves = Float64Array;

/** Turns the rise over each interval into values at the knots. */
function accumulate(rises: Float64Array, curves: Curves): void {
  for (let centre = CENTRE_KNOT; centre < curves.length; centre += SIZE) {
    for (let k = 0; k < CENTRE_KNOT; k++) {
      curves[centre + k + 1] = curves[centre + k] + rises[centre + k];
      curves[centre - k - 1] = curves[centre - k] - rises[centre - k - 1];
    }
  }
}

/** For each rise, its prior variance over the weighted variance of the rows that it moves. */
function stepSizesOf(terms: Terms, design: Design, weights: Float64Array): Float64Array {
  const { start, fromRow, toRow, knot, fraction } = design;
  const rows = design.variance.map((variance, row) => variance * weights[row]);
  const sizes = new Float64Array(terms.from.length * SIZE);
  const atKnots = new Float64Array(SIZE);
  terms.prior.forEach((prior, term) => {
    atKnots.fill(0);
    for (let entry = start[term]; entry < start[term + 1]; entry++) {
      const value = rows[fromRow[entry]] + rows[toRow[entry]];
      const upper = value * fraction[entry];
      atKnots[knot[entry]] += value - upper;
      atKnots[knot[entry] + 1] += upper;
    }
    const setSize = (k: number, total: number): void => {
      if (total > 0) sizes[term * SIZE + k] = (prior * (KNOTS[k + 1] - KNOTS[k])) / total;
    };
    for (let k = 0, left = 0, right = 0; k < CENTRE_KNOT; k++) {
      setSize(k, (left += atKnots[k]));
      setSize(SIZE - 2 - k, (right += atKnots[SIZE - 1 - k]));
    }
  });
  return sizes;
}

/** `ahead` are the rises with their momentum, at which the next gradient is taken. */
type Descent = Record<'stepSizes' | 'rises' | 'ahead', Float64Array>;

// Most of a search's time is spent below. A term is finished before the next, within arrays that the compiler knows.
const atKnots = new Float64Array(SIZE);
const curve = new Float64Array(SIZE);

/** One step against the weighted `errors`. The predictions of the new curves are taken off `next`. */
function descend(
  { start, lowest, highest, fromRow, toRow, knot, fraction }: Design,
  { stepSizes, rises, ahead }: Descent,
  momentum: number,
  errors: Float64Array,
  next: Float64Array,
): void {
  for (let term = 0; term < lowest.length; term++) {
    const first = start[term];
    const end = start[term + 1];
    const low = lowest[term];
    const high = highest[term];
    const own = term * SIZE;
    for (let entry = first; entry < end; entry++) {
      const value = errors[fromRow[entry]] - errors[toRow[entry]];
      const upper = value * fraction[entry];
      const k = knot[entry];
      atKnots[k] += value - upper;
      atKnots[k + 1] += upper;
    }
    let gradient = 0;
    for (let k = high; k > CENTRE_KNOT; k--) {
      const at = own + k - 1;
      const free = ahead[at] + stepSizes[at] * (gradient += atKnots[k]);
      const rise = (free + Math.abs(free)) * 0.5;
      ahead[at] = rise + momentum * (rise - rises[at]);
      rises[at] = rise;
      atKnots[k] = 0;
    }
    gradient = 0;
    for (let k = low; k < CENTRE_KNOT; k++) {
      const at = own + k;
      const free = ahead[at] + stepSizes[at] * (gradient -= atKnots[k]);
      const rise = (free + Math.abs(free)) * 0.5;
      ahead[at] = rise + momentum * (rise - rises[at]);
      rises[at] = rise;
      atKnots[k] = 0;
    }
    let right = 0;
    let left = 0;
    for (let k = CENTRE_KNOT; k < high; k++) curve[k + 1] = right += ahead[own + k];
    for (let k = CENTRE_KNOT - 1; k >= low; k--) curve[k] = left -= ahead[own + k];
    for (let entry = first; entry < end; entry++) {
      const k = knot[entry];
      const shifted = curve[k] + fraction[entry] * (curve[k + 1] - curve[k]);
      next[fromRow[entry]] -= shifted;
      next[toRow[entry]] += shifted;
    }
  }
}

/**
 * Kriging with a Brownian prior on each curve, kept monotone through its finite form (Maatouk and Bay, 2017): weighted
 * least squares in the rises, by accelerated projected gradient steps that the prior's covariance scales.
 */
export function fitCurves(
  terms: Terms,
  centre: Sample,
  samples: readonly Sample[],
  weights: Float64Array,
): Curves {
  const stride = centre.prices.length + 1;
  const design = designOf(terms, centre, samples, weights);
  const falls = new Float64Array(weights.length);
  // Where nothing was traded, a prediction beyond zero is no error.
  const freeSide = new Int8Array(weights.length);
  samples.forEach(({ quantities }, k) => {
    for (let node = 0; node < quantities.length; node++) {
      falls[k * stride + node] = centre.quantities[node] - quantities[node];
      if (quantities[node] === 0) freeSide[k * stride + node] = node % 2 === 0 ? -1 : 1;
    }
  });

  const stepSizes = stepSizesOf(terms, design, weights);
  const [curves, rises, ahead] = times(3, () => new Float64Array(stepSizes.length));
  const [errors, residuals] = times(2, () => falls.slice());
  const iterations = centre.prices.length > LONG_DAY_NODES ? ITERATIONS_FOR_LONG_DAYS : ITERATIONS;
  for (let iteration = 0; iteration < iterations; iteration++) {
    for (let row = 0; row < errors.length; row++)
      errors[row] = freeSide[row] * residuals[row] > 0 ? 0 : residuals[row] * weights[row];
    residuals.set(falls);
    descend(design, { stepSizes, rises, ahead }, iteration / (iteration + 3), errors, residuals);
  }
  accumulate(rises, curves);
  return curves;
}
