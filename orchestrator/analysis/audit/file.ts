import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { InputError, messageOf } from '../../../protocol/errors.js';
import { parseOrExplain } from '../../input/files/explain.js';
import { AUDIT_FILE } from '../../results/folder.js';
import { type Audit, auditSchema } from './record.js';

const auditFileSchema = auditSchema.extend({ fingerprint: z.string() });

export function auditFileOf(audit: Audit, fingerprint: string | undefined): string {
  return JSON.stringify({ ...audit, fingerprint }) + '\n';
}

/** A large fleet's audit outgrows the limit on scenario files, so it has a reader of its own. */
function readJson(file: string): unknown {
  try {
    return JSON.parse(readFileSync(file, 'utf8'));
  } catch (error) {
    throw new InputError(`${file} cannot be read: ${messageOf(error)}. Remove it, or audit the run again`);
  }
}

/** The audit in a run's folder, if there is one. */
export function readAudit(folder: string, journalFingerprint: string | undefined): Audit | undefined {
  const file = join(folder, AUDIT_FILE);
  if (!existsSync(file)) return undefined;
  const { fingerprint, ...audit } = parseOrExplain(auditFileSchema, readJson(file), file);
  if (fingerprint !== journalFingerprint)
    throw new InputError(
      `${file} comes from another run than the journal. Remove it, or audit the run again`,
    );
  return audit;
}
