import { existsSync, readFileSync, truncateSync } from 'node:fs';
import { z } from 'zod';
import { RunError } from '../../../protocol/errors.js';
import { appendJsonLine } from '../../common/files.js';

const entrySchema = z.strictObject({
  version: z.literal(1),
  /** Digests of the request and of the values under the mask. */
  request: z.string(),
  values: z.string(),
  type: z.enum(['tariff', 'settlement']),
  releases: z.int().min(1),
});
export type LedgerEntry = z.infer<typeof entrySchema>;

/** What a VPP has let out so far. An entry is written before its reply is sent, and outlives a restart. */
export interface Ledger<Entry = LedgerEntry> {
  past: readonly Entry[];
  append(entry: Entry): void;
}

export function ledgerFileName(id: string): string {
  return `ledger-${id}.jsonl`;
}

export function openLedger(file: string): Ledger {
  return openLedgerOf(file, entrySchema);
}

export function openLedgerOf<Entry extends object>(file: string, schema: z.ZodType<Entry>): Ledger<Entry> {
  const text = existsSync(file) ? readFileSync(file, 'latin1') : '';
  // A line without its end was cut off by a crash, before its reply could be sent.
  const complete = text.slice(0, text.lastIndexOf('\n') + 1);
  if (complete !== text) truncateSync(file, complete.length);
  const past = complete
    .split('\n')
    .slice(0, -1)
    .map((line, i) => {
      try {
        return schema.parse(JSON.parse(line));
      } catch {
        throw new RunError(
          `${file}, line ${i + 1}, is damaged, so it is unknown what this VPP has revealed. Start a new run`,
        );
      }
    });
  return { past, append: (entry) => appendJsonLine(file, entry) };
}
