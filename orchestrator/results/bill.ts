import { zeros } from '../../agents/common/numbers.js';
import { dsoRevenue, type Rates, type Trades } from '../../protocol/tariff.js';

/** What these trades pay the DSO, less what they are paid. That would be its revenue if the grid were free. */
export function billOf(rates: Rates, trades: Trades, dt: number): number {
  const free = zeros(rates.buyPrice.length);
  return dsoRevenue({ buyPrice: free, sellPrice: free }, rates, trades, dt);
}
