import { clamp } from '../../../common/numbers.js';
import type { Curves } from './fit.js';
import type { Sample } from './market.js';
import { intervalOf, KNOTS, LONGEST_MOVE, type Terms } from './terms.js';

/** The fitted response, starting at the centre. Setting one price updates only the quantities that it touches. */
export interface Surrogate {
  prices: Float64Array;
  quantities: Float64Array;
  reach: number;
  setPrice(node: number, price: number): void;
}

export function createSurrogate(
  { from, to, perPrice, ofNode, reach }: Terms,
  curves: Curves,
  centre: Sample,
): Surrogate {
  const prices = centre.prices.slice();
  const moves = new Float64Array(prices.length + 1);
  const quantities = new Float64Array(prices.length + 1);
  quantities.set(centre.quantities);
  const shifted = new Float64Array(from.length);
  function setPrice(node: number, price: number): void {
    if (prices[node] === price) return;
    prices[node] = price;
    moves[node] = price - centre.prices[node];
    for (const term of ofNode[node]) {
      const move = clamp((moves[from[term]] - moves[to[term]]) * perPrice[term], -LONGEST_MOVE, LONGEST_MOVE);
      const interval = intervalOf(move);
      const knot = term * KNOTS.length + interval;
      const fraction = (move - KNOTS[interval]) / (KNOTS[interval + 1] - KNOTS[interval]);
      const value = curves[knot] + fraction * (curves[knot + 1] - curves[knot]);
      quantities[from[term]] -= value - shifted[term];
      quantities[to[term]] += value - shifted[term];
      shifted[term] = value;
    }
  }
  return { prices, quantities, reach, setPrice };
}
