import { clamp, realPower, square, times } from '../../../common/numbers.js';
import type { Market, Sample } from './market.js';
import { DECAY, intervalOf, KNOTS, LONGEST_MOVE } from './terms.js';

/** What the curves cannot express grows with the distance from the centre, like a power variogram. */
const VARIOGRAM_POWER = 1.4;
const NUGGET = square(0.004);
const NEIGHBOUR_HOURS = 7;
const NEIGHBOUR_SHARE = 0.25;

/** A node learns from its nearest samples, the latest, and the nearest in each stretch of its own curve. */
const NEAREST = 14;
const LATEST = 8;
const MOST_UNMOVED = 6;

/** Each sample's squared distance from the centre as each node feels it, with one spare node per sample. */
function distancesFrom(
  centre: Sample,
  samples: readonly Sample[],
  { steps, stepsPerHour, width }: Market,
): Float64Array {
  const stride = 2 * steps + 1;
  const felt = times(
    NEIGHBOUR_HOURS * stepsPerHour,
    (k) => (NEIGHBOUR_SHARE * realPower(DECAY, k / stepsPerHour)) / stepsPerHour,
  );
  const distances = new Float64Array(samples.length * stride);
  const squares = new Float64Array(2 * steps);
  samples.forEach(({ prices }, k) => {
    for (let node = 0; node < 2 * steps; node++) squares[node] = square(prices[node] - centre.prices[node]);
    for (let t = 0; t < steps; t++) {
      let around = 0;
      for (let u = Math.max(0, t - felt.length); u <= Math.min(steps - 1, t + felt.length); u++) {
        if (u !== t) around += felt[Math.abs(u - t) - 1] * (squares[2 * u] + squares[2 * u + 1]);
      }
      distances[k * stride + 2 * t] = (squares[2 * t] + around) / square(width[t]);
      distances[k * stride + 2 * t + 1] = (squares[2 * t + 1] + around) / square(width[t]);
    }
  });
  return distances;
}

/** The weight of each sample at each node. Most are zero, which bounds the cost of a fit however long the run is. */
export function localWeights(centre: Sample, samples: readonly Sample[], market: Market): Float64Array {
  const stride = 2 * market.steps + 1;
  const distances = distancesFrom(centre, samples, market);
  const weights = new Float64Array(distances.length);
  const order = times(samples.length, (k) => k);
  for (let node = 0; node < stride - 1; node++) {
    // Neighbouring nodes rank the samples alike, so the last order is a good start.
    order.sort((a, b) => distances[a * stride + node] - distances[b * stride + node] || b - a);
    const taken = new Int32Array(KNOTS.length);
    let rank = 0;
    for (const k of order) {
      const distance = distances[k * stride + node];
      if (distance === 0) continue;
      const move = (samples[k].prices[node] - centre.prices[node]) / market.width[node >> 1];
      const isNew =
        move === 0
          ? taken[KNOTS.length - 1]++ < MOST_UNMOVED
          : taken[intervalOf(clamp(move, -LONGEST_MOVE, LONGEST_MOVE))]++ === 0;
      if (rank++ < NEAREST || isNew || k >= samples.length - LATEST) {
        weights[k * stride + node] = realPower(NUGGET + distance, -VARIOGRAM_POWER);
      }
    }
  }
  return weights;
}
