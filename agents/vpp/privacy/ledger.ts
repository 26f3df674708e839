import { z } from 'zod';
import { type LedgerOf, openLedgerOf } from '../../common/ledger.js';

const entrySchema = z.strictObject({
  version: z.literal(1),
  /** Digests of the request and of the values under the mask. */
  request: z.string(),
  values: z.string(),
  type: z.enum(['tariff', 'settlement']),
  releases: z.int().min(1),
});
export type LedgerEntry = z.infer<typeof entrySchema>;

export type Ledger = LedgerOf<LedgerEntry>;

export function ledgerFileName(id: string): string {
  return `ledger-${id}.jsonl`;
}

export function openLedger(file: string): Ledger {
  return openLedgerOf(file, entrySchema);
}
