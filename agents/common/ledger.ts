import { existsSync, truncateSync } from 'node:fs';
import type { z } from 'zod';
import { RunError } from '../../protocol/errors.js';
import { appendJsonLine, beginsWith, loggedLines } from './files.js';
import { sum } from './numbers.js';

/** What a party has let out or committed to so far. An entry is written before its reply is sent, and outlives a restart. */
export interface LedgerOf<Entry> {
  past: readonly Entry[];
  append(entry: Entry): void;
}

/** How a ledger of answers, a tally of questions and a log of states begin. */
export const LEDGER_STARTS = ['{"version":1,"request":"', '{"version":1,"day":'];

export function openLedgerOf<Entry extends object>(file: string, schema: z.ZodType<Entry>): LedgerOf<Entry> {
  // A line that a crash cut off was written before its reply could be sent.
  const lines = existsSync(file) ? [...loggedLines(file)] : [];
  const past = lines.map((line, i) => {
    try {
      return schema.parse(JSON.parse(line.toString()));
    } catch {
      throw new RunError(
        `${file}, line ${i + 1}, is damaged, so it is unknown what this party has answered. Start a new run`,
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
