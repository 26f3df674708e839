// The file in which a VPP or a data center keeps its own part of each outcome.
import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { RunError } from '../../protocol/errors.js';
import { flush, flushName } from './durable.js';
import { beginsWith, draftOf, isTaken, writeError, writing } from './files.js';

interface OutcomeFile {
  version: 1;
  id: string;
  fingerprint: string;
  outcomes: object;
}

/** How a party's file of one game begins, which tells it from any other. */
export function outcomeFileStart({ id, fingerprint }: Pick<OutcomeFile, 'id' | 'fingerprint'>): string {
  return JSON.stringify({ version: 1, id, fingerprint }).slice(0, -1);
}

/** None if the file is missing, or a power cut has damaged it. */
export function savedOutcomes(file: string): object {
  if (!existsSync(file)) return {};
  const text = readFileSync(file, 'utf8');
  try {
    return (JSON.parse(text) as OutcomeFile).outcomes;
  } catch {
    return {};
  }
}

/** The draft of a party's file, unless something else has its name or the file's. */
export function ownDraftOf(file: string, owner: Pick<OutcomeFile, 'id' | 'fingerprint'>): string {
  const draft = draftOf(file);
  const foreign = [file, draft].find((path) => isTaken(path) && !beginsWith(path, [outcomeFileStart(owner)]));
  if (foreign)
    throw new RunError(`${foreign} is not of this run, and is left alone. Move it away, and resume`);
  return draft;
}

/** The file is on the disk when this resolves, so a reply may rely on it. */
export async function commitDraft(file: string): Promise<void> {
  try {
    await flush(draftOf(file));
    renameSync(draftOf(file), file);
    await flushName(file);
  } catch (error) {
    throw writeError(file, error);
  }
}

/** Adds the outcomes of `record` to the file. */
export async function saveOutcomes(file: string, record: OutcomeFile): Promise<void> {
  const draft = ownDraftOf(file, record);
  const outcomes = { ...savedOutcomes(file), ...record.outcomes };
  writing(file, () => writeFileSync(draft, JSON.stringify({ ...record, outcomes }) + '\n'));
  await commitDraft(file);
}
