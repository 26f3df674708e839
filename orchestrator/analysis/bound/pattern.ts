import { STATUS, withModel } from '../../../agents/solver/program/highs.js';
import {
  addColumn,
  addRow,
  fixColumn,
  type Program,
  sumTerms,
} from '../../../agents/solver/program/program.js';
import { solve } from '../../../agents/solver/solve.js';
import type { Prices } from '../../../protocol/values.js';
import { feasibleSet, type FollowerProgram, type Market } from './follower.js';
import type { KktForm } from './kkt.js';
import { linearize } from './squares.js';

/** For each switch of a KKT form, whether its constraint is tight. */
export type Pattern = boolean[];

const TIGHT = 1e-7;
/** By how much, in price units, a VPP is made to prefer the dispatch that the DSO wants. */
const MARGIN = 1e-5;
const MARGIN_REWARD = 1e3;

export function patternAt({ switches }: KktForm, values: ArrayLike<number>): Pattern {
  return switches.map(({ isTight }) => values[isTight] > 0.5);
}

/** The constraints that are tight when the followers answer `prices`. */
export function patternUnder(
  form: KktForm,
  followers: readonly FollowerProgram[],
  market: Market,
  prices: Prices,
): Pattern {
  const point = new Float64Array(form.program.columns.length);
  followers.forEach((follower, i) => {
    const { columns, rows } = feasibleSet(follower);
    const priced = follower.variables.map(({ cost, quadratic, trade }, j) => ({
      ...columns[j],
      quadratic,
      cost: trade ? (trade.sign * prices[trade.side][trade.step]) / market.priceUnit : cost,
    }));
    const { values } = solve({ columns: priced, rows });
    // Of a purchase and a sale in one step, only the net counts.
    const net = prices.buyPrice.map(() => 0);
    follower.variables.forEach(({ trade }, j) => trade && (net[trade.step] += trade.sign * values[j]));
    follower.variables.forEach(({ trade }, j) => {
      point[form.dispatch[i][j]] = trade ? Math.max(0, trade.sign * net[trade.step]) : values[j];
    });
  });
  return form.switches.map(({ offset, terms }) => offset + sumTerms(terms, point) <= TIGHT);
}

/** The best point of `linear` with the switches set as in `pattern`, if there is one. */
export function solvePattern(form: KktForm, linear: Program, pattern: Pattern): Float64Array | undefined {
  const columns = [...linear.columns];
  form.switches.forEach(
    ({ isTight }, k) => (columns[isTight] = fixColumn(columns[isTight], Number(pattern[k]))),
  );
  return withModel({ columns, rows: linear.rows }, {}, (model) =>
    model.run().modelStatus === STATUS.optimal ? Float64Array.from(model.getSolution().colValue) : undefined,
  );
}

/**
 * The KKT form lets the DSO choose among a VPP's equally cheap answers, and a real VPP chooses for itself.
 * Keeping the multipliers of tight constraints a little above zero removes those ties, wherever a price can.
 */
export function nudgePrices(
  form: KktForm,
  pattern: Pattern,
  near: ArrayLike<number>,
  error: number,
): Prices | undefined {
  const { linear } = linearize(form.program, [near], error);
  form.switches.forEach(({ multiplier }, k) => {
    if (!pattern[k]) return;
    const margin = addColumn(linear, { upper: MARGIN, cost: -MARGIN_REWARD });
    addRow(
      linear,
      0,
      [
        [multiplier, 1],
        [margin, -1],
      ],
      Infinity,
    );
  });
  const values = solvePattern(form, linear, pattern);
  return values && form.pricesAt(values);
}

/** Sets anew the switches whose slack and multiplier are both zero, which keeps `values` feasible and opens new ground. */
export function crossKinks(
  form: KktForm,
  pattern: Pattern,
  values: ArrayLike<number>,
  isChosen: () => boolean,
): Pattern {
  return form.switches.map(({ multiplier, offset, terms }, k) => {
    const isKink = values[multiplier] <= TIGHT && offset + sumTerms(terms, values) <= TIGHT;
    return isKink ? isChosen() : pattern[k];
  });
}
