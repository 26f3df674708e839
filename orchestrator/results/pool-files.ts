import { basename, join } from 'node:path';
import type { z } from 'zod';
import { completeLines, namesIn } from '../../agents/common/files.js';
import { POOL_FILE_NAME, poolHeadSchema, poolLineSchema } from '../../agents/vpp/pool/record.js';
import type { DispatchRecord } from '../../agents/vpp/record.js';
import { InputError } from '../../protocol/errors.js';

export function damaged(file: string): InputError {
  return new InputError(
    `${file} is empty or damaged. Repeat the run with --resume, which rebuilds it, or remove it to report without that party`,
  );
}

/** Each VPP of one pool, with its part of every outcome that has a file. */
function* recordsIn(files: readonly string[], fingerprint?: string): Generator<DispatchRecord, void> {
  const readers = files.map((file) => completeLines(file));
  function next<T>(schema: z.ZodType<T>, k: number): T {
    try {
      return schema.parse(JSON.parse(String(readers[k].next().value).trimStart()));
    } catch {
      throw damaged(files[k]);
    }
  }
  const foreign = (k: number): InputError =>
    new InputError(`${files[k]} comes from another run or party than the journal. Remove or replace it`);
  try {
    const heads = files.map((_, k) => next(poolHeadSchema, k));
    const other = heads.findIndex((head) => head.fingerprint !== fingerprint || head.size !== heads[0].size);
    if (other >= 0) throw foreign(other);
    for (let place = 0; place < heads[0].size; place++) {
      let record: DispatchRecord | undefined;
      for (const [k, { outcome, tariff, edition }] of heads.entries()) {
        const { dispatch, settlement, ...vpp } = next(poolLineSchema, k);
        record ??= { version: 1, fingerprint: heads[k].fingerprint, ...vpp, outcomes: {} };
        if (vpp.id !== record.id) throw foreign(k);
        record.outcomes[outcome] = { tariff, dispatch, edition, settlement };
      }
      yield record as DispatchRecord;
    }
  } finally {
    for (const reader of readers) reader.return();
  }
}

/** For each of `vpps` in turn, what the pools' files in these folders hold of it. It keeps one line of each file in memory. */
export function* pooledRecords(
  folders: readonly string[],
  vpps: readonly string[],
  fingerprint?: string,
): Generator<DispatchRecord | undefined, void> {
  const filesByPool = new Map<string, string[]>();
  for (const folder of folders) {
    for (const name of namesIn(folder).sort()) {
      const pool = POOL_FILE_NAME.exec(name)?.[1];
      if (pool) filesByPool.set(pool, [...(filesByPool.get(pool) ?? []), join(folder, name)]);
    }
  }
  const due = new Map<string, { record: DispatchRecord; rest: ReturnType<typeof recordsIn>; file: string }>();
  function advance(rest: ReturnType<typeof recordsIn>, file: string): void {
    const { value: record } = rest.next();
    if (!record) return;
    const rival = due.get(record.id);
    if (rival)
      throw new InputError(
        `${file} and ${basename(rival.file)} both hold ${record.id}. Remove the files of one pool`,
      );
    due.set(record.id, { record, rest, file });
  }
  for (const files of filesByPool.values()) advance(recordsIn(files, fingerprint), files[0]);
  for (const id of vpps) {
    const found = due.get(id);
    due.delete(id);
    if (found) advance(found.rest, found.file);
    yield found?.record;
  }
  for (const [id, { file }] of due)
    throw new InputError(`${file} holds ${id} twice, or out of the journal's order. Remove or replace it`);
}
