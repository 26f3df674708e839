import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { z } from 'zod';
import { scheduleFileName, scheduleRecordSchema } from '../../agents/data-center/record.js';
import type { Exchange } from '../../agents/dso/exchange.js';
import type { Game } from '../../agents/dso/game.js';
import { JOURNAL_FILE, lastExchange, readJournal } from '../../agents/dso/journal.js';
import { dispatchFileName, dispatchRecordSchema } from '../../agents/vpp/record.js';
import { InputError } from '../../protocol/errors.js';
import { readInputFile } from '../input/files/document.js';
import { parseOrExplain } from '../input/files/explain.js';
import { PRIVATE_FOLDER, type RunRecord } from '../swarm/record.js';
import { damaged, pooledRecords } from './pool-files.js';

/** Whether the journal holds a whole game, or an evaluation. */
export function isFinished({ game, exchanges }: Pick<RunRecord, 'game' | 'exchanges'>): boolean {
  const { kind, sent } = exchanges[exchanges.length - 1];
  if (sent.type !== 'settlement') return kind === 'evaluation';
  return sent.outcome === 'optimized' && sent.firstSample + sent.sampleCount === game.uncertainty.samples;
}

export function readRunJournal(
  folder: string,
  keepsEach?: (exchange: Exchange) => boolean,
): { game: Game; fingerprint?: string; exchanges: Exchange[] } {
  const file = join(folder, JOURNAL_FILE);
  if (!existsSync(file)) throw new InputError(`${folder} is no run's folder: it has no ${JOURNAL_FILE}`);
  const { exchanges } = readJournal(file, keepsEach);
  const { game, fingerprint } = exchanges.at(0) ?? {};
  if (!game) throw new InputError(`${file} is empty: nothing was played`);
  return { game, fingerprint, exchanges };
}

function readPrivateFile(file: string): unknown {
  const text = readInputFile(file).toString();
  try {
    return JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch {
    throw damaged(file);
  }
}

/** Reads a run's folder, or one day of a backtest. Private files lie beside the journal or under `private/`. */
export function readRunRecord(out: string, day: string = ''): RunRecord {
  const journalFile = join(out, day, JOURNAL_FILE);
  const chosen = existsSync(journalFile) ? lastExchange(journalFile)?.round : undefined;
  const isOutcome = ({ kind, sent, round }: Exchange): boolean =>
    sent.type === 'tariff' && kind !== 'question' && [undefined, 1, chosen].includes(round);
  const journal = readRunJournal(join(out, day), isOutcome);
  const folders = [PRIVATE_FOLDER, ''].map((place) => join(out, place, day));

  function readerOf<T extends { id: string; fingerprint: string }>(
    nameOf: (id: string) => string,
    schema: z.ZodType<T>,
  ): (id: string) => T | undefined {
    return (id) => {
      const file = folders.map((folder) => join(folder, nameOf(id))).find(existsSync);
      if (!file) return undefined;
      const record = parseOrExplain(schema, readPrivateFile(file), file);
      if (record.fingerprint === journal.fingerprint && record.id === id) return record;
      throw new InputError(`${file} comes from another run or party than the journal. Remove or replace it`);
    };
  }

  return {
    ...journal,
    dispatches: { get: readerOf(dispatchFileName, dispatchRecordSchema) },
    pooled: () => pooledRecords(folders, journal.game.vpps, journal.fingerprint),
    schedules: { get: readerOf(scheduleFileName, scheduleRecordSchema) },
  };
}
