import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { z } from 'zod';

/** A reader, or a restart after a crash, sees the old content or the new, never a part. */
export function writeAtomically(file: string, content: string): void {
  mkdirSync(dirname(file), { recursive: true });
  const draft = `${file}.partial`;
  writeFileSync(draft, content);
  renameSync(draft, file);
}

interface OutcomeFile {
  fingerprint: string;
  outcomes: object;
}

/** Writes `record`, keeping the other outcomes that the file holds for the same game. */
export function saveOutcomes<T extends OutcomeFile>(file: string, schema: z.ZodType<T>, record: T): void {
  const earlier = existsSync(file) ? schema.parse(JSON.parse(readFileSync(file, 'utf8'))) : undefined;
  const kept = earlier?.fingerprint === record.fingerprint ? earlier.outcomes : {};
  writeAtomically(file, JSON.stringify({ ...record, outcomes: { ...kept, ...record.outcomes } }) + '\n');
}
