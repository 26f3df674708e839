import type { Prices } from '../../../../protocol/values.js';
import { clamp, times } from '../../../common/numbers.js';
import type { Observation, SearchContext, SettlementRate } from '../method.js';

/** The day's band. A node is one price: node `2t` is step t's buyPrice, node `2t + 1` its sellPrice. */
export interface Market {
  steps: number;
  stepsPerHour: number;
  low: number[];
  high: number[];
  /** The unit in which a step's price moves are measured; never zero. */
  width: number[];
  settlementRate?: SettlementRate;
}

/** A played round, by node. Sales count as negative, so that every quantity falls as its own price rises. */
export interface Sample {
  prices: Float64Array;
  quantities: Float64Array;
  /** Revenue per hour in each step, and its sum. */
  rates: number[];
  total: number;
}

export function marketOf({ grid: { buyPrice, sellPrice }, dt, settlementRate }: SearchContext): Market {
  const widths = buyPrice.map((price, t) => price - sellPrice[t]);
  const widest = Math.max(...widths) || 1;
  const width = widths.map((own) => Math.max(own, widest / 20));
  return {
    steps: widths.length,
    stepsPerHour: Math.round(1 / dt),
    low: sellPrice,
    high: buyPrice,
    width,
    settlementRate,
  };
}

/**
 * The revenue formula, written around the band's middle. It has a kink where purchases equal sales, and the best
 * prices often lie on it; `blur` rounds it off by the model's likely error in MW.
 */
export function rateAt(
  { low, high, settlementRate }: Market,
  t: number,
  prices: Float64Array,
  quantities: Float64Array,
  blur: number,
): number {
  const purchases = Math.max(0, quantities[2 * t]);
  const sales = Math.max(0, -quantities[2 * t + 1]);
  const middle = (low[t] + high[t]) / 2;
  const net = purchases - sales;
  const upstream = (high[t] - middle) * Math.sqrt(net * net + blur * blur);
  const dayAhead = (prices[2 * t] - middle) * purchases + (middle - prices[2 * t + 1]) * sales - upstream;
  return settlementRate ? dayAhead + settlementRate(t, prices[2 * t], prices[2 * t + 1]) : dayAhead;
}

export function sampleOf(market: Market, prices: Float64Array, quantities: Float64Array): Sample {
  const rates = times(market.steps, (t) => rateAt(market, t, prices, quantities, 0));
  return { prices, quantities, rates, total: rates.reduce((total, rate) => total + rate) };
}

export function toSample(market: Market, { buyPrice, sellPrice, purchases, sales }: Observation): Sample {
  const prices = Float64Array.from(buyPrice.flatMap((price, t) => [price, sellPrice[t]]));
  return sampleOf(market, prices, Float64Array.from(purchases.flatMap((power, t) => [power, -sales[t]])));
}

/** The nearest valid tariff. A price within rounding of the band's edge goes onto it, where ties are exact. */
export function toTariff({ steps, low, high }: Market, prices: Float64Array): Prices {
  const inBand = (price: number, t: number): number => {
    const rounding = 1e-9 * (high[t] - low[t]);
    return price > high[t] - rounding ? high[t] : price < low[t] + rounding ? low[t] : price;
  };
  const pairs = times(steps, (t) => {
    const [buy, sell] = [inBand(prices[2 * t], t), inBand(prices[2 * t + 1], t)];
    const met = clamp((buy + sell) / 2, low[t], high[t]);
    return sell > buy ? [met, met] : [buy, sell];
  });
  return { buyPrice: pairs.map((pair) => pair[0]), sellPrice: pairs.map((pair) => pair[1]) };
}
