import { join } from 'node:path';
import type { ScheduleRecord } from '../../agents/data-center/record.js';
import type { Exchange } from '../../agents/dso/exchange.js';
import type { Game } from '../../agents/dso/game.js';
import type { DispatchRecord } from '../../agents/vpp/record.js';

export const PRIVATE_FOLDER = 'private';
export const SEATS_FOLDER = 'seats';

export const seatFileOf = (id: string): string => join(SEATS_FOLDER, `${id}.json`);

/** All that one day's game left behind: the DSO's journal, and the private files that are at hand. */
export interface RunRecord {
  game: Game;
  fingerprint?: string;
  exchanges: Exchange[];
  /** By id. A folder's are read on each call, so that a fleet's are never all in memory. */
  dispatches: Pick<Map<string, DispatchRecord>, 'get'>;
  /** In the order of the game's VPPs: what a pool's files hold of each, if anything. */
  pooled?(): Iterable<DispatchRecord | undefined>;
  schedules: Pick<Map<string, ScheduleRecord>, 'get'>;
}
