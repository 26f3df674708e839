import type { VppOutcome } from './fleet.js';
import { type Outcome, totalOf } from './outcome.js';

/** The fall in `systemCost` from the baseline, day ahead, and who gets it: `total = dso + vpps + incentivePayer`. */
export interface Savings {
  total: number;
  dso: number;
  vpps: number;
  /** Whoever is paid the data centers' incentive price, and so bears its discount. */
  incentivePayer: number;
}

export function savingsOf(baseline: Outcome, optimized: Outcome): Savings | undefined {
  if (baseline.systemCost === undefined || optimized.systemCost === undefined) return undefined;
  const rise = (valueOf: (vpp: VppOutcome) => number | undefined): number =>
    (totalOf(optimized, valueOf) ?? 0) - (totalOf(baseline, valueOf) ?? 0);
  return {
    total: baseline.systemCost - optimized.systemCost,
    dso: optimized.dsoRevenue - baseline.dsoRevenue,
    vpps: 0 - rise(({ cost }) => cost),
    incentivePayer: rise(({ dataCenter }) => dataCenter?.incentiveCost),
  };
}
