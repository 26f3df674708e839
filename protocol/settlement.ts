import { z } from 'zod';
import { LIMITS } from './limits.js';
import { type Prices, shareSchema, toMegawatts } from './values.js';

const factor = z.number().min(0).max(1000);

export const uncertaintySchema = z.strictObject({
  windError: z
    .number()
    .min(0)
    .max(10)
    .default(0.15)
    .describe("Standard deviation of the wind's relative error"),
  samples: z.int().min(1).max(LIMITS.samples).default(100).describe('Days of wind that are drawn'),
  shortageFactor: factor.default(2.32).describe("A VPP's price for a shortage, relative to buyPrice"),
  surplusFactor: factor.default(0.3).describe("A VPP's price for a surplus, relative to sellPrice"),
  gridShortageFactor: factor.default(2.32).describe("The DSO's price for a net shortage"),
  gridSurplusFactor: factor.default(0.3).describe("The DSO's price for a net surplus"),
  correlation: shareSchema.optional().describe("Of two VPPs' wind errors in one step; 0 if left out"),
  persistence: z
    .number()
    .min(0)
    .lt(1)
    .optional()
    .describe('Correlation of a wind error with itself an hour later; 0 if left out'),
});
export type Uncertainty = z.infer<typeof uncertaintySchema>;

export interface ImbalanceFactors {
  shortageFactor: number;
  surplusFactor: number;
}

/** The factors act on |price|, so that an imbalance stays a penalty when prices are negative. */
export function imbalanceRate(
  buyPrice: number,
  sellPrice: number,
  factors: ImbalanceFactors,
  shortage: number,
  surplus: number,
): number {
  const shortagePrice = buyPrice + (factors.shortageFactor - 1) * Math.abs(buyPrice);
  const surplusPrice = sellPrice - (1 - factors.surplusFactor) * Math.abs(sellPrice);
  return shortagePrice * shortage - surplusPrice * surplus;
}

/** What the DSO pays the grid per hour for a net imbalance in MW; positive is a shortage. */
export function balancingRate(grid: Prices, t: number, uncertainty: Uncertainty, net: number): number {
  return imbalanceRate(
    grid.buyPrice[t],
    grid.sellPrice[t],
    gridFactorsOf(uncertainty),
    Math.max(net, 0),
    Math.max(-net, 0),
  );
}

export function gridFactorsOf({ gridShortageFactor, gridSurplusFactor }: Uncertainty): ImbalanceFactors {
  return { shortageFactor: gridShortageFactor, surplusFactor: gridSurplusFactor };
}

/** What the downstream party pays for each sampled day, on watts that come sample after sample: one party's, or the totals of many. */
export function imbalancePayments(
  watts: readonly number[] | { shortage: readonly number[]; surplus: readonly number[] },
  { buyPrice, sellPrice }: Prices,
  factors: ImbalanceFactors,
  dt: number,
): number[] {
  const isNet = 'length' in watts;
  const { shortage, surplus } = isNet ? { shortage: watts, surplus: watts } : watts;
  const payments: number[] = [];
  for (let k = 0; k < shortage.length;) {
    let payment = 0;
    for (let t = 0; t < buyPrice.length; t++, k++) {
      // No branch on the sign, which is random.
      const short = isNet ? (Math.abs(shortage[k]) + shortage[k]) / 2 : shortage[k];
      const spare = isNet ? (Math.abs(surplus[k]) - surplus[k]) / 2 : surplus[k];
      payment +=
        imbalanceRate(buyPrice[t], sellPrice[t], factors, toMegawatts(short), toMegawatts(spare)) * dt;
    }
    payments.push(payment);
  }
  return payments;
}

export function splitImbalance(watts: readonly number[]): { shortage: number[]; surplus: number[] } {
  return {
    shortage: watts.map((value) => Math.max(value, 0)),
    surplus: watts.map((value) => Math.max(-value, 0)),
  };
}
