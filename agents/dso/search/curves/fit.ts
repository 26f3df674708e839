import { clamp } from '../../../common/numbers.js';
import type { Sample } from './market.js';
import { CENTRE_KNOT, intervalOf, KNOTS, LONGEST_MOVE, type Terms } from './terms.js';

/** Stopping early keeps the curves near the prior, so it smooths them too. */
const ITERATIONS = 80;
/** Days of many steps get fewer, which keeps a round quick. */
const ITERATIONS_FOR_LONG_DAYS = 24;
const LONG_DAY_NODES = 100;
const SIZE = KNOTS.length;

/** Each term's value at each knot, term after term. Every curve rises and is zero at the centre. */
export type Curves = Float64Array;

/** Where the samples fall on the curves. An entry links one term to the two rows, of sample and node, that it moves. */
interface Design {
  count: number;
  fromRow: Int32Array;
  toRow: Int32Array;
  knot: Int32Array;
  fraction: Float64Array;
  /** Per row, the prior variance of its change: the length of curve between it and the centre. */
  variance: Float64Array;
}

function designOf(terms: Terms, centre: Sample, samples: readonly Sample[], weights: Float64Array): Design {
  const stride = centre.prices.length + 1;
  let most = 0;
  for (let row = 0; row < weights.length; row++)
    if (weights[row] > 0) most += terms.ofNode[row % stride].length;
  const [fromRow, toRow, knot] = [new Int32Array(most), new Int32Array(most), new Int32Array(most)];
  const fraction = new Float64Array(most);
  const variance = new Float64Array(weights.length);
  const moves = new Float64Array(stride);
  let count = 0;
  samples.forEach(({ prices }, k) => {
    for (let node = 0; node < prices.length; node++) moves[node] = prices[node] - centre.prices[node];
    for (let term = 0; term < terms.from.length; term++) {
      const from = k * stride + terms.from[term];
      const to = k * stride + terms.to[term];
      if (weights[from] === 0 && weights[to] === 0) continue;
      const move = clamp(
        (moves[terms.from[term]] - moves[terms.to[term]]) * terms.perPrice[term],
        -LONGEST_MOVE,
        LONGEST_MOVE,
      );
      if (move === 0) continue;
      const interval = intervalOf(move);
      fromRow[count] = from;
      toRow[count] = to;
      knot[count] = term * SIZE + interval;
      fraction[count++] = (move - KNOTS[interval]) / (KNOTS[interval + 1] - KNOTS[interval]);
      variance[from] += terms.prior[term] * Math.abs(move);
      variance[to] += terms.prior[term] * Math.abs(move);
    }
  });
  return { count, fromRow, toRow, knot, fraction, variance };
}

/** Turns the rise over each interval into values at the knots. */
function accumulate(rises: Float64Array, curves: Curves): void {
  for (let centre = CENTRE_KNOT; centre < curves.length; centre += SIZE) {
    for (let k = 0; k < CENTRE_KNOT; k++) {
      curves[centre + k + 1] = curves[centre + k] + rises[centre + k];
      curves[centre - k - 1] = curves[centre - k] - rises[centre - k - 1];
    }
  }
}

/** Spreads `rows[from] + sign·rows[to]` over the intervals that each entry covers; the left half gets `−sign`. */
function spread(
  { count, fromRow, toRow, knot, fraction }: Design,
  rows: Float64Array,
  sign: 1 | -1,
  atKnots: Float64Array,
  out: Float64Array,
): void {
  atKnots.fill(0);
  for (let entry = 0; entry < count; entry++) {
    const value = rows[fromRow[entry]] + sign * rows[toRow[entry]];
    const upper = value * fraction[entry];
    atKnots[knot[entry]] += value - upper;
    atKnots[knot[entry] + 1] += upper;
  }
  for (let centre = CENTRE_KNOT; centre < out.length; centre += SIZE) {
    let right = 0;
    let left = 0;
    for (let k = CENTRE_KNOT; k > 0; k--) {
      out[centre + k - 1] = right += atKnots[centre + k];
      out[centre - k] = left += sign * atKnots[centre - k];
    }
  }
}

function subtractPredictions(
  { count, fromRow, toRow, knot, fraction }: Design,
  curves: Curves,
  rows: Float64Array,
): void {
  for (let entry = 0; entry < count; entry++) {
    const lower = curves[knot[entry]];
    const shifted = lower + fraction[entry] * (curves[knot[entry] + 1] - lower);
    rows[fromRow[entry]] -= shifted;
    rows[toRow[entry]] += shifted;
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

  const [curves, atKnots, gradient, stepSizes, rises, ahead] = Array.from(
    { length: 6 },
    () => new Float64Array(terms.from.length * SIZE),
  );
  spread(
    design,
    design.variance.map((variance, row) => variance * weights[row]),
    1,
    atKnots,
    stepSizes,
  );
  for (let k = 0; k < stepSizes.length; k++) {
    if (stepSizes[k] > 0)
      stepSizes[k] = (terms.prior[(k / SIZE) | 0] * (KNOTS[(k % SIZE) + 1] - KNOTS[k % SIZE])) / stepSizes[k];
  }
  const errors = new Float64Array(weights.length);
  const iterations = centre.prices.length > LONG_DAY_NODES ? ITERATIONS_FOR_LONG_DAYS : ITERATIONS;
  for (let iteration = 0; iteration < iterations; iteration++) {
    accumulate(ahead, curves);
    errors.set(falls);
    subtractPredictions(design, curves, errors);
    for (let row = 0; row < errors.length; row++)
      errors[row] = freeSide[row] * errors[row] > 0 ? 0 : errors[row] * weights[row];
    spread(design, errors, -1, atKnots, gradient);
    const momentum = iteration / (iteration + 3);
    for (let k = 0; k < rises.length; k++) {
      const rise = Math.max(0, ahead[k] + stepSizes[k] * gradient[k]);
      ahead[k] = rise + momentum * (rise - rises[k]);
      rises[k] = rise;
    }
  }
  accumulate(rises, curves);
  return curves;
}
