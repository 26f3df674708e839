import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { type Attendance, partiesOf } from '../../protocol/caller.js';
import { startTicker } from '../../protocol/deadlines.js';
import { messageOf } from '../../protocol/errors.js';
import { log } from '../../protocol/log.js';
import type { MarketRequest } from '../../protocol/market.js';
import { tariffSchema } from '../../protocol/tariff.js';
import { pricesSchema } from '../../protocol/values.js';
import { writeAtomically } from '../common/files.js';
import type { DsoConfig } from './config.js';
import { formOf } from './forms/list.js';
import type { Progress } from './market-day.js';
import { OBJECTIVE_NAMES, objectiveOf } from './objectives/list.js';

export const STATUS_FILE = '.status.json';
const WRITE_SECONDS = 1;

const partiesSchema = z.object({ count: z.int(), first: z.array(z.string()) });

/** What the DSO says of a run under way. It holds no time: the file's own shows that the DSO is alive. */
export const statusSchema = z.object({
  version: z.literal(1),
  scenario: z.string(),
  currency: z.string(),
  stepMinutes: z.number(),
  stage: z.enum(['connecting', 'opening', 'searching', 'settling', 'finished', 'failed']),
  error: z.string().optional(),
  date: z.string().optional(),
  day: z.int(),
  days: z.int(),
  round: z.int(),
  rounds: z.int(),
  objective: z.enum(OBJECTIVE_NAMES),
  isNoisy: z.boolean(),
  /** Whether each round is played on all days. `date`, `day` and `grid` are then those of the latest request. */
  isStanding: z.boolean().optional(),
  /** Whether a sheet sets the baseline, so that tariffs are not held to the grid's band. */
  hasSheet: z.boolean().optional(),
  /** Each round that raised the objective's best value, with that value. */
  records: z.array(z.tuple([z.int(), z.number()])),
  grid: pricesSchema,
  /** That of the latest request. */
  tariff: tariffSchema.optional(),
  vpps: z.int(),
  joined: partiesSchema,
  absent: partiesSchema,
  awaited: partiesSchema,
});
export type Status = z.infer<typeof statusSchema>;

export function readStatus(folder: string): Status {
  return statusSchema.parse(JSON.parse(readFileSync(join(folder, STATUS_FILE), 'utf8')));
}

/** For whoever has ended a DSO that could not say so itself. */
export function markStopped(folder: string, error: unknown): void {
  try {
    const status: Status = { ...readStatus(folder), stage: 'failed', error: messageOf(error) };
    writeAtomically(join(folder, STATUS_FILE), JSON.stringify(status));
  } catch {
    // It had not started.
  }
}

export interface StatusBoard {
  beginDay(day: number, attendance: () => Attendance): void;
  showRequest(request: MarketRequest): void;
  showProgress(progress: Progress): void;
  close(error?: unknown): void;
}

/** Keeps the status in the DSO's folder up to date, for `stackelgrid watch`. */
export function openStatusBoard({ output, days }: DsoConfig): StatusBoard {
  const [none, absent] = [partiesOf([]), partiesOf(days[0].game.vpps)];
  let attendance = (): Attendance => ({ joined: none, absent, awaited: none });
  function openingOf(day: number): Omit<Status, 'stage' | keyof Attendance> {
    const { scenario, currency, stepMinutes, date, dso, privacy, grid, vpps, evaluate } = days[day].game;
    const search = {
      round: 0,
      rounds: dso.rounds,
      objective: objectiveOf(dso),
      isNoisy: privacy.mode === 'noisy',
      isStanding: formOf(dso).isStanding && !evaluate,
      hasSheet: (dso.sheet ?? dso.baseline) !== undefined,
      records: [],
    };
    return {
      version: 1,
      scenario,
      currency,
      stepMinutes,
      date,
      day,
      days: days.length,
      ...search,
      grid,
      vpps: vpps.length,
    };
  }
  let status: Omit<Status, keyof Attendance> = { ...openingOf(0), stage: 'connecting' };

  function write(): void {
    try {
      writeAtomically(join(output, STATUS_FILE), JSON.stringify({ ...status, ...attendance() }));
    } catch (error) {
      // The run does not depend on it.
      log.debug(messageOf(error));
    }
  }
  write();
  const stop = startTicker(WRITE_SECONDS, write);
  return {
    beginDay(day, ofCaller) {
      [status, attendance] = [{ ...openingOf(day), stage: 'opening' }, ofCaller];
    },
    showRequest({ type, tariff, day }) {
      const { date, grid } = days[day].game;
      Object.assign(status, { tariff, day, date, grid });
      status.stage = type === 'settlement' ? 'settling' : status.round > 0 ? 'searching' : 'opening';
    },
    showProgress({ round, bestValue }) {
      status.round = round;
      if (bestValue !== undefined && bestValue !== status.records.at(-1)?.[1])
        status.records.push([round, bestValue]);
    },
    close(error) {
      stop();
      Object.assign(
        status,
        error === undefined ? { stage: 'finished' } : { stage: 'failed', error: messageOf(error) },
      );
      write();
    },
  };
}
