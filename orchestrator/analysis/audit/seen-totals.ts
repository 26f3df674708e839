import type { Exchange } from '../../../agents/dso/exchange.js';
import type { Game } from '../../../agents/dso/game.js';
import { tradesOf } from '../../../agents/dso/totals.js';
import type { Trades } from '../../../protocol/tariff.js';
import type { Prices } from '../../../protocol/values.js';

export type Round = Prices & Trades;

export interface SeenTotals {
  rounds: Round[];
  /** The standard deviation of the noise on a net total, in MW. */
  noise: number;
}

/** Every tariff played with the fleet's total trades, in any privacy mode. */
export function seenTotals({ privacy }: Game, exchanges: readonly Exchange[]): SeenTotals {
  return {
    rounds: exchanges
      .filter(({ sent }) => sent.type === 'tariff')
      .map((exchange) => ({ ...exchange.sent.tariff, ...tradesOf(exchange) })),
    // A net total is the difference of two totals, each with noise of its own.
    noise: privacy.mode === 'noisy' ? Math.SQRT2 * privacy.noise.tariff.sigma : 0,
  };
}
