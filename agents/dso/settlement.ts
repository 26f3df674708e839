import type { SettlementTerms } from '../../protocol/market.js';
import { gridFactorsOf, imbalancePayments, type Uncertainty } from '../../protocol/settlement.js';
import type { Prices } from '../../protocol/values.js';
import { deriveSeed } from '../common/random.js';
import type { Game } from './game.js';
import type { Totals } from './totals.js';

export interface Settled {
  /** Per sample, what the VPPs pay the DSO. */
  imbalanceCharges: number[];
  /** Per sample, what the DSO pays the grid. */
  balancingCost: number[];
}

/** What the VPPs are told of the uncertainty. A setting that is zero is left out, which every released VPP understands. */
export function settlementTermsOf({
  uncertainty,
  seed,
  date,
}: Pick<Game, 'uncertainty' | 'seed' | 'date'>): SettlementTerms {
  const { windError, samples, shortageFactor, surplusFactor, persistence, correlation } = uncertainty;
  return {
    windError,
    samples,
    shortageFactor,
    surplusFactor,
    ...(persistence ? { persistence } : {}),
    ...(correlation ? { common: { correlation, seed: deriveSeed('common wind', seed, date) } } : {}),
  };
}

/** The VPPs pay for their own imbalances; the DSO pays only for what is left after netting them. */
export function settleImbalances(
  grid: Prices,
  tariff: Prices,
  { positive, negative }: Totals,
  uncertainty: Uncertainty,
  dt: number,
): Settled {
  const net = positive.map((shortage, k) => shortage - negative[k]);
  return {
    imbalanceCharges: imbalancePayments({ shortage: positive, surplus: negative }, tariff, uncertainty, dt),
    balancingCost: imbalancePayments(net, grid, gridFactorsOf(uncertainty), dt),
  };
}
