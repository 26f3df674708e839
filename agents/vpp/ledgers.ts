import { join } from 'node:path';
import type { MarketRequest } from '../../protocol/market.js';
import { flush, flushName } from '../common/durable.js';
import { stateFileName } from '../common/states.js';
import { ledgerFileName } from './privacy/ledger.js';
import { tallyFileName } from './terms/gate.js';

/** A ledger that forgot a reply could let its mask or its share of the budget be used again, or lose tomorrow's start. */
export async function flushLedgers(
  { id, output, privacy }: { id: string; output: string; privacy?: { noise?: object } },
  { carry }: MarketRequest,
): Promise<void> {
  const names = [
    ...(privacy ? [ledgerFileName(id)] : []),
    ...(carry?.commits ? [stateFileName(id)] : []),
    ...(carry?.commits && privacy?.noise ? [tallyFileName(id)] : []),
  ];
  await Promise.all(names.flatMap((name) => [flush(join(output, name)), flushName(join(output, name))]));
}
