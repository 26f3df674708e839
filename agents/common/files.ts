import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import type { z } from 'zod';
import { messageOf, RunError } from '../../protocol/errors.js';

/** Makes the file's folder, and names the file if writing fails: the error of a full disk does not. */
export function writing(file: string, write: () => void): void {
  try {
    mkdirSync(dirname(file), { recursive: true });
    write();
  } catch (error) {
    throw new RunError(`cannot write ${file}: ${messageOf(error)}`, { cause: error });
  }
}

/** A reader, or a restart after a crash, sees the old content or the new, never a part. */
export function writeAtomically(file: string, content: string): void {
  const draft = `${file}.partial`;
  writing(file, () => {
    try {
      writeFileSync(draft, content);
      renameSync(draft, file);
    } catch (error) {
      rmSync(draft, { force: true });
      throw error;
    }
  });
}

export function appendJsonLine(file: string, value: object): void {
  writing(file, () => appendFileSync(file, JSON.stringify(value) + '\n'));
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
