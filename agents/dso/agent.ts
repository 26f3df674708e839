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
import { type DayOutlet, playOnThreads } from './day-threads.js';
import { formOf, gamesOf } from './forms/list.js';
import type { Game } from './game.js';
import type { Listeners, MarketDay, Progress } from './market-day.js';
import { playIntoJournals } from './period.js';
import { collectReplies, findMisfit } from './replies.js';
import { rosterOf } from './roster.js';
import { openStatusBoard, type StatusBoard } from './status.js';

/** Enough days of a standing tariff for their messages and solves to travel in bunches. */
const STANDING_DAYS_AT_ONCE = 32;
/** A larger fleet keeps its hosts busy with one day. */
const MOST_REPLIES_AT_ONCE = 512;
/** Fewer are not worth a thread's start. */
const LEAST_DAYS_PER_THREAD = 2;

function daysAtOnceOf({ cores, days }: DsoConfig): number {
  const [{ game }] = days;
  if (!cores || game.carryOver) return 1;
  const wanted = formOf(game.dso).isStanding
    ? Math.min(STANDING_DAYS_AT_ONCE, days.length)
    : Math.min(cores, days.length / LEAST_DAYS_PER_THREAD);
  return Math.max(1, Math.floor(Math.min(wanted, MOST_REPLIES_AT_ONCE / game.vpps.length)));
}

/** Enough to keep hundreds of cores busy, with replies that fit into the 64 MB that a broker holds for a slow reader. */
function windowFor(request: MarketRequest, daysAtOnce: number): number {
  return Math.min(4096, Math.ceil(1_000_000 / daysAtOnce / quantityCount(request)));
}

async function playDays(
  config: DsoConfig,
  board: StatusBoard,
  onProgress: Listeners['onProgress'],
): Promise<void> {
  const { id, run, broker, deadlines, output, days } = config;
  const { ids, rolls, pools } = rosterOf(config);
  const link = await openLink(id, broker, deadlines.joinSeconds);
  const caller = new Caller<MarketReply>({
    link,
    channel: marketChannel(run),
    roster: ids,
    pools,
    kind: 'VPP',
    schema: vppMessageSchema,
    deadlines,
  });
  const daysAtOnce = daysAtOnceOf(config);
  function beginDay(day: number, show = (news: () => void): void => news()): DayOutlet {
    show(() => board.beginDay(day, () => caller.attendance()));
    function askOn(game: Game): MarketDay['ask'] {
      const askAtOnce: MarketDay['ask'] = async (request, additions, keepsEach) => {
        show(() => board.showRequest(request));
        const { take, answer } = collectReplies(game, request, keepsEach);
        const check = (reply: MarketReply, place: number): string | undefined =>
          findMisfit(game, request, reply, rolls.at(place));
        await caller.ask({ request, additions, window: windowFor(request, daysAtOnce), check, take });
        return answer();
      };
      return askInParts(game, askAtOnce, link.maxPayload, pools.size > 0);
    }
    return {
      askOn,
      onProgress: (progress) => show(() => onProgress?.(progress)),
      onRound: (progress) => show(() => board.showProgress(progress)),
    };
  }
  let hasSucceeded = false;
  try {
    refuseOversize(
      days.flatMap(({ game }) => marketMessagesOf(game, pools.size > 0)),
      link.maxPayload(),
    );
    const games = gamesOf(days.map((own, day) => ({ ...own, day, next: days.at(day + 1)?.game })));
    if (games.length > 1 && daysAtOnce > 1) await playOnThreads(daysAtOnce, games.flat(), output, beginDay);
    else {
      for (const period of games) {
        const { askOn, ...listeners } = beginDay(period[0].day);
        await playIntoJournals(period, output, askOn, { ...listeners, daysAtOnce });
      }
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
