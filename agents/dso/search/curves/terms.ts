import { wholePower } from '../../../common/numbers.js';
import type { Market } from './market.js';

/** Knots crowd around the centre, where precision counts. They are in widths of the band. */
const HALF = [0.01, 0.025, 0.05, 0.1, 0.17, 0.25, 0.35, 0.5, 0.7, 1, 2];
export const KNOTS = Float64Array.from([...HALF.map((knot) => -knot).reverse(), 0, ...HALF]);
export const CENTRE_KNOT = HALF.length;
export const LONGEST_MOVE = 1.999;

/** Every knot is a multiple of 1/200, so a market finds a move's interval. */
const INTERVALS = Uint8Array.from({ length: 800 }, (_, cell) =>
  KNOTS.findLastIndex((knot) => knot <= (cell + 0.5) / 200 - 2),
);

export function intervalOf(move: number): number {
  return INTERVALS[((move + 2) * 200) | 0];
}

/** The steps between which energy may shift, by steps per hour. */
const LAGS: Record<number, number[]> = { 1: [1, 2, 3, 4, 5], 2: [1, 2, 3, 5, 8], 4: [1, 2, 4, 8, 14] };
/** The prior size of a shift between neighbours, against a price's own curve, and its fall with each further lag. */
const SHIFT_PRIOR = 0.35;
export const DECAY = 0.75;

/**
 * The model's curves. Each rises with `price[from] − price[to]`, and moves that much quantity from one node to the
 * other, as storage, ramps and tasks do. A node's own curve leads to a spare node whose price never moves.
 */
export interface Terms {
  from: Int32Array;
  to: Int32Array;
  perPrice: Float64Array;
  prior: Float64Array;
  /** The terms that touch each node. */
  ofNode: number[][];
  /** The most steps that a term spans. */
  reach: number;
}

export function termsOf({ steps, stepsPerHour, width }: Market): Terms {
  const nodes = 2 * steps;
  const lags = LAGS[stepsPerHour];
  const terms: { from: number; to: number; unit: number; prior: number }[] = [];
  for (let from = 0; from < nodes; from++) {
    const t = from >> 1;
    terms.push({ from, to: nodes, unit: width[t], prior: 1 });
    for (const [rank, lag] of lags.entries()) {
      if (t + lag >= steps) break;
      const shift = {
        from,
        unit: Math.max(width[t], width[t + lag]),
        prior: SHIFT_PRIOR * wholePower(DECAY, rank),
      };
      terms.push({ ...shift, to: 2 * (t + lag) }, { ...shift, to: 2 * (t + lag) + 1 });
    }
  }
  const ofNode = Array.from({ length: nodes + 1 }, (): number[] => []);
  terms.forEach(({ from, to }, term) => [from, to].forEach((node) => ofNode[node].push(term)));
  return {
    from: Int32Array.from(terms, (term) => term.from),
    to: Int32Array.from(terms, (term) => term.to),
    perPrice: Float64Array.from(terms, (term) => 1 / term.unit),
    prior: Float64Array.from(terms, (term) => term.prior),
    ofNode,
    reach: lags[lags.length - 1],
  };
}
