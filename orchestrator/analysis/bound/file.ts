import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { InputError } from '../../../protocol/errors.js';
import { readDocument } from '../../input/files/document.js';
import { parseOrExplain } from '../../input/files/explain.js';
import { BOUND_FILE } from '../../results/folder.js';
import { readRunJournal } from '../../results/record.js';
import type { PartialGameResult } from '../../results/result.js';
import { type Bound, boundSchema, checkAgainst } from './record.js';

const boundFileSchema = boundSchema.extend({ fingerprint: z.string() });

/** A bound's file, which names the journal in `folder` that it belongs to. */
export function boundFileOf(folder: string, bound: Bound): string {
  const { fingerprint } = readRunJournal(folder, () => false);
  return JSON.stringify({ ...bound, fingerprint }) + '\n';
}

/** The bound in a run's folder, if there is one, checked against what that run earned. */
export function readBound(
  folder: string,
  journalFingerprint: string | undefined,
  result: PartialGameResult,
): Bound | undefined {
  const file = join(folder, BOUND_FILE);
  if (!existsSync(file)) return undefined;
  const { fingerprint, ...bound } = parseOrExplain(boundFileSchema, readDocument(file), file);
  if (fingerprint !== journalFingerprint) {
    throw new InputError(`${file} comes from another run than the journal. Remove or replace it`);
  }
  // A file without `found` is of day-ahead revenue.
  const { found = result.optimized.dsoRevenue } = bound;
  return checkAgainst({ ...bound, found }, found);
}
