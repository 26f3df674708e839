import { join } from 'node:path';
import { Caller } from '../../protocol/caller.js';
import { openLink } from '../../protocol/link.js';
import {
  type MarketReply,
  type MarketRequest,
  quantityCount,
  vppMessageSchema,
} from '../../protocol/market.js';
import { refuseOversize } from '../../protocol/payload.js';
import { marketChannel } from '../../protocol/subjects.js';
import { askInParts, marketMessagesOf } from './batches.js';
import type { DsoConfig } from './config.js';
import { gamesOf } from './forms/list.js';
import { JOURNAL_FILE, openJournal } from './journal.js';
import type { Listeners, MarketDay, Progress } from './market-day.js';
import { playPeriod } from './play.js';
import { collectReplies, findMisfit } from './replies.js';
import { openStatusBoard, type StatusBoard } from './status.js';

/** Enough to keep hundreds of cores busy, with replies that fit into the 64 MB that a broker holds for a slow reader. */
function windowFor(request: MarketRequest): number {
  return Math.min(4096, Math.ceil(1_000_000 / quantityCount(request)));
}

async function playDays(
  config: DsoConfig,
  board: StatusBoard,
  onProgress: Listeners['onProgress'],
): Promise<void> {
  const { id, run, broker, deadlines, output, days } = config;
  const link = await openLink(id, broker, deadlines.joinSeconds);
  const caller = new Caller<MarketReply>({
    link,
    channel: marketChannel(run),
    roster: days[0].game.vpps,
    kind: 'VPP',
    schema: vppMessageSchema,
    deadlines,
  });
  function marketOf({
    game,
    fingerprint,
    folder = '',
    day,
  }: DsoConfig['days'][number] & { day: number }): MarketDay {
    const askAtOnce: MarketDay['ask'] = async (request, additions, keepsEach) => {
      board.showRequest(request);
      const { take, answer } = collectReplies(game, request, keepsEach);
      const check = (reply: MarketReply): string | undefined => findMisfit(game, request, reply);
      await caller.ask({ request, additions, window: windowFor(request), check, take });
      return answer();
    };
    const journal = openJournal(join(output, folder, JOURNAL_FILE), fingerprint);
    return {
      game,
      fingerprint,
      day,
      next: days.at(day + 1)?.game,
      journal,
      ask: askInParts(game, askAtOnce, link.maxPayload),
    };
  }
  let hasSucceeded = false;
  try {
    refuseOversize(
      days.flatMap(({ game }) => marketMessagesOf(game)),
      link.maxPayload(),
    );
    for (const period of gamesOf(days.map((config, day) => ({ ...config, day })))) {
      board.beginDay(period[0].day, () => caller.attendance());
      await playPeriod(period.map(marketOf), { onProgress, onRound: board.showProgress });
    }
    hasSucceeded = true;
  } finally {
    await caller.end(hasSucceeded);
    await link.close();
  }
}

/** Plays each day of the configuration over NATS, continuing from the journals in its output folder. */
export async function runDso(config: DsoConfig, onProgress?: (progress: Progress) => void): Promise<void> {
  const board = openStatusBoard(config);
  try {
    await playDays(config, board, onProgress);
    board.close();
  } catch (error) {
    board.close(error);
    throw error;
  }
}
