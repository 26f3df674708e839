import { z } from 'zod';
import { LIMITS } from './limits.js';
import { type Prices, toMegawatts } from './values.js';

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
});
export type Uncertainty = z.infer<typeof uncertaintySchema>;

export interface ImbalanceFactors {
  shortageFactor: number;
  surplusFactor: number;
}

/**
 * What the downstream party pays for each sampled day. `shortage` and `surplus` are in watts, sample after sample.
 * The factors act on |price|, so that an imbalance stays a penalty when prices are negative.
 */
export function imbalancePayments(
  { shortage, surplus }: { shortage: readonly number[]; surplus: readonly number[] },
  { buyPrice, sellPrice }: Prices,
  { shortageFactor, surplusFactor }: ImbalanceFactors,
  dt: number,
): number[] {
  const steps = buyPrice.length;
  const payments = new Array<number>(shortage.length / steps).fill(0);
  for (let k = 0; k < shortage.length; k++) {
    const t = k % steps;
    const shortagePrice = buyPrice[t] + (shortageFactor - 1) * Math.abs(buyPrice[t]);
    const surplusPrice = sellPrice[t] - (1 - surplusFactor) * Math.abs(sellPrice[t]);
    payments[(k - t) / steps] +=
      (shortagePrice * toMegawatts(shortage[k]) - surplusPrice * toMegawatts(surplus[k])) * dt;
  }
  return payments;
}

export function splitImbalance(watts: readonly number[]): { shortage: number[]; surplus: number[] } {
  return {
    shortage: watts.map((value) => Math.max(value, 0)),
    surplus: watts.map((value) => Math.max(-value, 0)),
  };
}
