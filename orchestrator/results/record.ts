import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { z } from 'zod';
import { scheduleFileName, scheduleRecordSchema } from '../../agents/data-center/record.js';
import type { Exchange } from '../../agents/dso/exchange.js';
import type { Game } from '../../agents/dso/game.js';
import { JOURNAL_FILE, readJournal } from '../../agents/dso/journal.js';
import { dispatchFileName, dispatchRecordSchema } from '../../agents/vpp/record.js';
import { InputError } from '../../protocol/errors.js';
import { readDocument } from '../input/files/document.js';
import { parseOrExplain } from '../input/files/explain.js';
import { PRIVATE_FOLDER, type RunRecord } from '../swarm/record.js';

/** Whether the journal holds a whole game, or an evaluation. */
export function isFinished({ game, exchanges }: Pick<RunRecord, 'game' | 'exchanges'>): boolean {
  const { kind, sent } = exchanges[exchanges.length - 1];
  if (sent.type !== 'settlement') return kind === 'evaluation';
  return sent.outcome === 'optimized' && sent.firstSample + sent.sampleCount === game.uncertainty.samples;
}

export function readRunJournal(folder: string): { game: Game; fingerprint?: string; exchanges: Exchange[] } {
  const file = join(folder, JOURNAL_FILE);
  if (!existsSync(file)) throw new InputError(`${folder} is no run's folder: it has no ${JOURNAL_FILE}`);
  const { exchanges } = readJournal(file);
  const { game, fingerprint } = exchanges.at(0) ?? {};
  if (!game) throw new InputError(`${file} is empty: nothing was played`);
  return { game, fingerprint, exchanges };
}

/** Reads a run's folder, or one day of a backtest. Private files lie beside the journal or under `private/`. */
export function readRunRecord(out: string, day: string = ''): RunRecord {
  const { game, fingerprint, exchanges } = readRunJournal(join(out, day));

  function readPrivate<T extends { id: string; fingerprint: string }>(
    ids: readonly string[],
    nameOf: (id: string) => string,
    schema: z.ZodType<T>,
  ): Map<string, T> {
    const records = new Map<string, T>();
    for (const id of ids) {
      const file = [PRIVATE_FOLDER, ''].map((place) => join(out, place, day, nameOf(id))).find(existsSync);
      if (!file) continue;
      const record = parseOrExplain(schema, readDocument(file), file);
      if (record.fingerprint !== fingerprint || record.id !== id) {
        throw new InputError(
          `${file} comes from another run or party than the journal. Remove or replace it`,
        );
      }
      records.set(id, record);
    }
    return records;
  }

  const dispatches = readPrivate(game.vpps, dispatchFileName, dispatchRecordSchema);
  const dataCenters = [...dispatches.values()].flatMap(({ dataCenter }) => dataCenter ?? []);
  return {
    game,
    fingerprint,
    exchanges,
    dispatches,
    schedules: readPrivate(dataCenters, scheduleFileName, scheduleRecordSchema),
  };
}
