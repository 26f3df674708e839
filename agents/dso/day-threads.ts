// Days that are games of their own are played side by side, each on a thread that leaves the asking to this one.
import { Worker } from 'node:worker_threads';
import { FinalError, InputError, RunError } from '../../protocol/errors.js';
import { inLanes } from '../common/lanes.js';
import type { Game } from './game.js';
import type { Listeners, MarketDay, Progress } from './market-day.js';
import type { ConfiguredDay } from './period.js';
import type { Answer } from './totals.js';

/** A thread's error loses its class on the way. Each stands before those that it extends. */
export const ERROR_KINDS = [InputError, FinalError, RunError];

export type ToThread = { day: ConfiguredDay; output: string } | { answer: Answer };

export type FromThread =
  | { ask: Parameters<MarketDay['ask']> }
  | { listener: keyof Listeners; progress: Progress }
  | { error: unknown; kind: number }
  | { isDone: true };

/** How a day reaches the VPPs and those who watch. */
export interface DayOutlet extends Listeners {
  askOn(game: Game): MarketDay['ask'];
}

function playOn(thread: Worker, day: ConfiguredDay, output: string, outlet: DayOutlet): Promise<void> {
  const send = (message: ToThread): void => thread.postMessage(message);
  const ask = outlet.askOn(day.game);
  return new Promise((resolve, reject) => {
    thread.removeAllListeners('message').on('message', (news: FromThread) => {
      if ('ask' in news) ask(...news.ask).then((answer) => send({ answer }), reject);
      else if ('listener' in news) outlet[news.listener]?.(news.progress);
      else if ('isDone' in news) resolve();
      else reject(news.kind < 0 ? news.error : new ERROR_KINDS[news.kind]((news.error as Error).message));
    });
    send({ day, output });
  });
}

/** Shows a day's news once all earlier days are over, so that it reads as if they were played in turn. */
function inOrderOfDays(): { show(day: number, news: () => void): void; end(day: number): void } {
  const held = new Map<number, (() => void)[]>();
  const ended = new Set<number>();
  let shown = 0;
  return {
    show(day, news) {
      if (day === shown) news();
      else if (!held.get(day)?.push(news)) held.set(day, [news]);
    },
    end(day) {
      ended.add(day);
      while (ended.delete(shown)) {
        held.get(++shown)?.forEach((news) => news());
        held.delete(shown);
      }
    },
  };
}

/** A crash of a thread is left unhandled on purpose: it ends the process, which is then restarted. */
export async function playOnThreads(
  count: number,
  days: readonly ConfiguredDay[],
  output: string,
  beginDay: (day: number, show: (news: () => void) => void) => DayOutlet,
): Promise<void> {
  const threads = Array.from(
    { length: count },
    () => new Worker(new URL('./day-worker.js', import.meta.url)),
  );
  const { show, end } = inOrderOfDays();
  try {
    await inLanes(count, days, async (day, d, lane) => {
      const outlet = beginDay(d, (news) => show(d, news));
      await playOn(threads[lane], day, output, outlet);
      end(d);
    });
  } finally {
    await Promise.all(threads.map((thread) => thread.terminate()));
  }
}
