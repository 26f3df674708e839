import type { Prices } from '../../protocol/values.js';
import { snap } from '../common/numbers.js';
import type { Trades } from './totals.js';

/** The DSO's revenue per hour in step `t`: what the VPPs pay, less what they are paid, less the net bought upstream. */
export function revenueRate(
  grid: Prices,
  t: number,
  buyPrice: number,
  sellPrice: number,
  purchases: number,
  sales: number,
): number {
  const net = purchases - sales;
  const gridPrice = net > 0 ? grid.buyPrice[t] : grid.sellPrice[t];
  return (buyPrice - gridPrice) * purchases + (gridPrice - sellPrice) * sales;
}

export function dsoRevenue(grid: Prices, prices: Prices, { purchases, sales }: Trades, dt: number): number {
  return prices.buyPrice.reduce(
    (revenue, buyPrice, t) =>
      revenue + revenueRate(grid, t, buyPrice, prices.sellPrice[t], purchases[t], sales[t]) * dt,
    0,
  );
}

/** A copy in which each price that leaves the band only by rounding is on its edge. */
export function snapToBand(grid: Prices, prices: Prices): Prices {
  const buyPrice = Array.from(prices.buyPrice, (price, t) =>
    snap(price, grid.sellPrice[t], grid.buyPrice[t]),
  );
  const sellPrice = Array.from(prices.sellPrice, (price, t) => snap(price, grid.sellPrice[t], buyPrice[t]));
  return { buyPrice, sellPrice };
}

/** Why prices break `grid.sellPrice ≤ sellPrice ≤ buyPrice ≤ grid.buyPrice`, if they do. */
export function findBoundsFault(grid: Prices, prices: Prices): string | undefined {
  const steps = grid.buyPrice.length;
  for (const side of ['buyPrice', 'sellPrice'] as const) {
    if (prices[side].length !== steps)
      return `${side} has ${prices[side].length} values, but the day has ${steps} steps`;
  }
  for (let t = 0; t < steps; t++) {
    const chain: [string, number][] = [
      ['grid.sellPrice', grid.sellPrice[t]],
      ['sellPrice', prices.sellPrice[t]],
      ['buyPrice', prices.buyPrice[t]],
      ['grid.buyPrice', grid.buyPrice[t]],
    ];
    for (let k = 1; k < chain.length; k++) {
      const [[lowName, low], [highName, high]] = [chain[k - 1], chain[k]];
      if (!(low <= high)) {
        return `${lowName}[${t}] is ${low}, above ${highName}[${t}] at ${high}. Keep grid.sellPrice ≤ sellPrice ≤ buyPrice ≤ grid.buyPrice`;
      }
    }
  }
  return undefined;
}
