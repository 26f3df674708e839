import { type Prices, pricesSchema } from '../values.js';
import { defineCharge } from './charge.js';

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

/** A price per MWh that is bought, and one per MWh that is sold, in each step. */
export const energy = defineCharge({
  shape: pricesSchema.shape,
  costs({ buyPrice, sellPrice }, { purchases, sales }, dt, addCost) {
    for (let t = 0; t < purchases.length; t++) {
      addCost(purchases[t], buyPrice[t] * dt);
      addCost(sales[t], -sellPrice[t] * dt);
    }
  },
  readingCount: (steps) => steps,
  meter: (trades) => trades,
  totals: (purchases, sales) => ({ purchases, sales }),
  revenue: (grid, { buyPrice, sellPrice }, { purchases, sales }, dt) =>
    buyPrice.reduce(
      (revenue, price, t) => revenue + revenueRate(grid, t, price, sellPrice[t], purchases[t], sales[t]) * dt,
      0,
    ),
});
