import { existsSync, truncateSync } from 'node:fs';
import { z } from 'zod';
import { RunError } from '../../../protocol/errors.js';
import { appendJsonLine, beginsWith, loggedLines } from '../../common/files.js';
import { sum } from '../../common/numbers.js';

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

/** How a ledger of answers and a tally of questions begin. */
export const LEDGER_STARTS = ['{"version":1,"request":"', '{"version":1,"day":'];

export function ledgerFileName(id: string): string {
  return `ledger-${id}.jsonl`;
}

export function openLedger(file: string): Ledger {
  return openLedgerOf(file, entrySchema);
}

export function openLedgerOf<Entry extends object>(file: string, schema: z.ZodType<Entry>): Ledger<Entry> {
  // A line that a crash cut off was written before its reply could be sent.
  const lines = existsSync(file) ? [...loggedLines(file)] : [];
  const past = lines.map((line, i) => {
    try {
      return schema.parse(JSON.parse(line.toString()));
    } catch {
      throw new RunError(
        `${file}, line ${i + 1}, is damaged, so it is unknown what this VPP has revealed. Start a new run`,
      );
    }
  });
  if (existsSync(file)) {
    if (!beginsWith(file, LEDGER_STARTS))
      throw new RunError(`${file} is not of this run, and is left alone. Move it away, and resume`);
    truncateSync(file, sum(lines.map(({ length }) => length)));
  }
  return { past, append: (entry) => appendJsonLine(file, entry) };
}
