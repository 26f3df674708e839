import { imbalancePayments, splitImbalance, type Uncertainty } from '../../protocol/settlement.js';
import type { Prices } from '../../protocol/values.js';
import type { Totals } from './totals.js';

export interface Settled {
  /** Per sample, what the VPPs pay the DSO. */
  imbalanceCharges: number[];
  /** Per sample, what the DSO pays the grid. */
  balancingCost: number[];
}

/** The VPPs pay for their own imbalances; the DSO pays only for what is left after netting them. */
export function settleImbalances(
  grid: Prices,
  tariff: Prices,
  { positive, negative }: Totals,
  uncertainty: Uncertainty,
  dt: number,
): Settled {
  const net = splitImbalance(positive.map((shortage, k) => shortage - negative[k]));
  const gridFactors = {
    shortageFactor: uncertainty.gridShortageFactor,
    surplusFactor: uncertainty.gridSurplusFactor,
  };
  return {
    imbalanceCharges: imbalancePayments({ shortage: positive, surplus: negative }, tariff, uncertainty, dt),
    balancingCost: imbalancePayments(net, grid, gridFactors, dt),
  };
}
