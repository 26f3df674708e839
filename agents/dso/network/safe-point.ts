import type { Surcharge } from '../../../protocol/personal.js';
import type { Prices } from '../../../protocol/values.js';
import { clamp, mean, square, sum, zeros } from '../../common/numbers.js';
import { approachOf } from './approach.js';
import type { Check, Constraints } from './network.js';
import { createProjection } from './projection.js';

/** With the unlimited trades, that makes 100 exchanges. */
export const MOST_QUESTIONS = 99;
/** The aim lies this far inside the network's limits, so that replies which only come near it are safe. */
export const MARGIN = 2e-5;
/** From this question on, each unsafe reply widens the margin. */
const IMPATIENT_FROM = 60;
const MARGIN_GROWTH = 1.25;
const MOST_MARGIN = 3e-3;
const OVERRELAXATION = 1.6;
/** Safe replies that move and miss their aim by less than this share of the curtailed trade are final. */
const SETTLED = 2e-3;
/** No surcharge exceeds this many typical prices, even where the VPPs cannot help. */
const MOST_PRICES = 1000;

/** A step without a power flow is worse than any that has one. */
const UNSOLVED_BREACH = 1e6;

/** Asks every VPP what it would trade at the grid's prices with its own surcharge, in MW by VPP and step. */
export type Question = (surcharges: Surcharge[]) => Promise<number[][]>;

export interface SafePoint {
  /** By VPP and step. Each VPP has given its own as one reply, unless that broke a step which is safe when idle. */
  trades: number[][];
  /** What a MWh more at each VPP's bus would cost the rest of the fleet. */
  congestionPrices: number[][];
  isSettled: boolean;
}

/** Each VPP's root mean square trade, and for an idle one a share of the fleet's. */
export function sizesOf(trades: readonly number[][]): number[] {
  const sizes = trades.map((own) => Math.sqrt(mean(own.map(square))));
  return sizes.map((size) => Math.max(size, mean(sizes) / 4) || 1);
}

/** Nine digits halve the messages and the journal. */
function shorten(value: number): number {
  return Number(value.toPrecision(9)) + 0;
}

export function across(byVpp: readonly number[][], step: number): number[] {
  return byVpp.map((own) => own[step]);
}

/**
 * Finds the safe trades that cost the fleet least, from quantities alone, by the alternating direction method of
 * multipliers. Each VPP is asked with its congestion price and a pull toward the nearest safe trades. The pull keeps replies
 * from jumping where costs are linear, and is gone once they agree.
 */
export async function findSafePoint(
  constraints: Constraints,
  grid: Prices,
  unlimited: number[][],
  ask: Question,
): Promise<SafePoint> {
  const typicalPrice = mean([...grid.buyPrice, ...grid.sellPrice].map(Math.abs)) || 1;
  const give = sizesOf(unlimited).map((size) => size / typicalPrice);
  const approaches = grid.buyPrice.map((_, t) => approachOf(constraints, t, give.length));
  const projections = approaches.map((approach, t) => createProjection(constraints, t, give, approach));
  const checks: (Check | undefined)[] = [];
  const breachOf = (trades: number[][]): number =>
    sum(
      approaches.map(({ findPeak }, t) => {
        const check = (checks[t] = constraints.check(t, across(trades, t), checks[t]));
        if (!check) return UNSOLVED_BREACH;
        const peak = findPeak(across(trades, t), check)?.check ?? check;
        return check.breaches.reduce((total, breach, k) => total + Math.max(0, breach, peak.breaches[k]), 0);
      }),
    );
  const distance = (a: number[][], b: number[][]): number =>
    Math.sqrt(sum(a.map((own, i) => sum(own.map((trade, t) => square(trade - b[i][t]))) / give[i])));

  let prices = unlimited.map((own) => zeros(own.length));
  let [trades, aims, margin] = [unlimited, unlimited, MARGIN];
  let best = { trades, congestionPrices: prices, breach: breachOf(trades) };
  let isFinal = best.breach === 0;
  for (let question = 0; question < MOST_QUESTIONS && !isFinal; question++) {
    const wanted = trades.map((own, i) =>
      own.map((trade, t) => aims[i][t] + OVERRELAXATION * (trade - aims[i][t]) + give[i] * prices[i][t]),
    );
    const projected = projections.map(({ project }, t) => project(across(wanted, t), margin));
    aims = wanted.map((_, i) => across(projected, i));
    prices = wanted.map((own, i) =>
      own.map((trade, t) =>
        clamp((trade - aims[i][t]) / give[i], -MOST_PRICES * typicalPrice, MOST_PRICES * typicalPrice),
      ),
    );
    const before = trades;
    trades = await ask(
      prices.map((own, i) => ({
        linear: own.map((price, t) => shorten(price - aims[i][t] / give[i])),
        quadratic: 0.5 / give[i],
      })),
    );
    const breach = breachOf(trades);
    if (breach <= best.breach) best = { trades, congestionPrices: prices, breach };
    isFinal =
      breach === 0 &&
      distance(trades, aims) + distance(trades, before) < SETTLED * distance(trades, unlimited);
    if (breach > 0 && question >= IMPATIENT_FROM) margin = Math.min(MOST_MARGIN, margin * MARGIN_GROWTH);
  }
  const secured = approaches.map(({ secure }, t) => secure(across(best.trades, t)));
  return {
    trades: unlimited.map((_, i) => across(secured, i)),
    congestionPrices: best.congestionPrices,
    isSettled: isFinal,
  };
}
