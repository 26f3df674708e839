import { times } from '../../../agents/common/numbers.js';
import { type Prices, toMegawatts } from '../../../protocol/values.js';

/** One reply in MW, with the price that each step faced. */
export interface Answer {
  prices: number[];
  trades: number[];
}

/** A trade whose marginal price is known. */
export interface StepResponse {
  answer: Answer;
  price: number;
  trade: number;
  /** The prices of the steps before and after, which say whether a ramp limit may have held the turbine. */
  before: number;
  after: number;
}

export interface Responses {
  /** Per step, in the order played. */
  steps: StepResponse[][];
  /** MW within which two trades count as equal: rounding to watts, and the solver's accuracy. */
  tolerance: number;
}

export interface Reply {
  tariff: Prices;
  watts: readonly number[];
}

/** A largest trade that recurs in several steps is the trade limit. Without one, infinity. */
function findTradeLimit(replies: readonly Reply[], peak: number): number {
  const steps = new Set<number>();
  for (const { watts } of replies) watts.forEach((value, t) => Math.abs(value) === peak && steps.add(t));
  const isFlatLoad = replies.some(({ watts }) => watts.every((value) => Math.abs(value) === peak));
  return steps.size > 1 && !isFlatLoad ? peak : Infinity;
}

/** A buyer's marginal price is `buyPrice` and a seller's `sellPrice`. Idle between the two, or at its limit, it has neither. */
export function responsesOf(replies: readonly Reply[], stepCount: number): Responses {
  let peak = 0;
  for (const { watts } of replies) for (const value of watts) peak = Math.max(peak, Math.abs(value));
  const limit = findTradeLimit(replies, peak);
  const steps = times(stepCount, (): StepResponse[] => []);
  for (const { tariff, watts } of replies) {
    const { buyPrice, sellPrice } = tariff;
    const prices = watts.map((value, t) =>
      value > 0 ? buyPrice[t] : value < 0 ? sellPrice[t] : (buyPrice[t] + sellPrice[t]) / 2,
    );
    const answer = { prices, trades: watts.map(toMegawatts) };
    prices.forEach((price, t) => {
      const isKnown = (watts[t] !== 0 || buyPrice[t] === sellPrice[t]) && Math.abs(watts[t]) < limit;
      // Below zero a VPP curtails, which hides everything else.
      if (!isKnown || price < 0) return;
      const [before, after] = [prices[Math.max(t - 1, 0)], prices[Math.min(t + 1, stepCount - 1)]];
      steps[t].push({ answer, price, trade: answer.trades[t], before, after });
    });
  }
  return { steps, tolerance: toMegawatts(3 + 2e-6 * peak) };
}
