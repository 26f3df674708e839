import { isDeepStrictEqual } from 'node:util';
import type { MarketRequest } from '../../../protocol/market.js';
import { tariffOf } from '../../../protocol/tariff.js';
import type { Terms } from './terms.js';

const BEFORE_THE_SEARCH: (string | undefined)[] = [undefined, 'baseline', 'unlimited'];

/**
 * A VPP tells the baseline by itself, so that the DSO need not know who would answer it otherwise. Only the agreed baseline's
 * tariff can be one, whatever a request claims.
 */
export function isBaseline(
  { tariff, outcome, carry, isBaseline: isSaidTo }: MarketRequest,
  terms?: Terms,
): boolean {
  if (!terms || !(isSaidTo ?? BEFORE_THE_SEARCH.includes(carry?.chain ?? outcome))) return false;
  return isDeepStrictEqual(
    tariffOf(tariff),
    tariffOf(terms.sheet?.baseline ?? { ...terms.band, windIncentive: 0 }),
  );
}
