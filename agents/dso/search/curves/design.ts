import { clamp, times } from '../../../common/numbers.js';
import type { Sample } from './market.js';
import { CENTRE_KNOT, intervalOf, KNOTS, LONGEST_MOVE, type Terms } from './terms.js';

/** Where the samples fall on the curves. An entry links one term to the two rows, of sample and node, that it moves. */
export interface Design {
  /** Each term's first entry, and then the end of the last. */
  start: Int32Array;
  /** The knots of each term between which its entries and the centre lie. Beyond them its curve stays flat. */
  lowest: Int32Array;
  highest: Int32Array;
  fromRow: Int32Array;
  toRow: Int32Array;
  knot: Int32Array;
  fraction: Float64Array;
  /** Per row, the prior variance of its change: the length of curve between it and the centre. */
  variance: Float64Array;
}

export function designOf(
  terms: Terms,
  centre: Sample,
  samples: readonly Sample[],
  weights: Float64Array,
): Design {
  const stride = centre.prices.length + 1;
  let most = 0;
  for (let row = 0; row < weights.length; row++)
    if (weights[row] > 0) most += terms.ofNode[row % stride].length;
  const [fromRow, toRow, knot] = times(3, () => new Int32Array(most));
  const [lowest, highest] = times(2, () => new Int32Array(terms.from.length).fill(CENTRE_KNOT));
  const start = new Int32Array(terms.from.length + 1);
  const fraction = new Float64Array(most);
  const [variance, moves] = times(2, () => new Float64Array(weights.length));
  samples.forEach(({ prices }, k) => {
    for (let node = 0; node < prices.length; node++)
      moves[k * stride + node] = prices[node] - centre.prices[node];
  });
  let count = 0;
  for (let term = 0; term < terms.from.length; term++) {
    for (
      let from = terms.from[term], to = terms.to[term];
      from < weights.length;
      from += stride, to += stride
    ) {
      if (weights[from] === 0 && weights[to] === 0) continue;
      const move = clamp((moves[from] - moves[to]) * terms.perPrice[term], -LONGEST_MOVE, LONGEST_MOVE);
      if (move === 0) continue;
      const interval = intervalOf(move);
      fromRow[count] = from;
      toRow[count] = to;
      knot[count] = interval;
      fraction[count++] = (move - KNOTS[interval]) / (KNOTS[interval + 1] - KNOTS[interval]);
      lowest[term] = Math.min(lowest[term], interval);
      highest[term] = Math.max(highest[term], interval + 1);
      variance[from] += terms.prior[term] * Math.abs(move);
      variance[to] += terms.prior[term] * Math.abs(move);
    }
    start[term + 1] = count;
  }
  return { start, lowest, highest, fromRow, toRow, knot, fraction, variance };
}
