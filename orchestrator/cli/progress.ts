import { SingleBar } from 'cli-progress';
import type { Progress } from '../../agents/dso/market-day.js';
import { OBJECTIVES } from '../../agents/dso/objectives/list.js';
import { printable } from '../report/terminal.js';
import { trackTimeLeft } from '../report/time-left.js';
import { formatAmount } from '../results/amounts.js';

export interface ProgressDisplay {
  show(progress: Progress): void;
  notice(message: string): void;
  stop(): void;
}

/** A pipe gets a line after this long in any case, so a slow run says early how long it will take. */
const QUIET_MS = 10_000;

function describe({ date, question, round, rounds, objective, bestValue }: Progress): string {
  const { labels, minimizes } = OBJECTIVES[objective];
  const amountOf = (value: number): string =>
    minimizes ? `${formatAmount(-value)} ${minimizes}` : formatAmount(value);
  const best = bestValue === undefined ? '' : `, ${labels.best} ${amountOf(bestValue)}`;
  const stage = question
    ? `finding the feeder's limits, question ${question}`
    : `round ${round}/${rounds}${best}`;
  return `${date ? `${date} ` : ''}${stage}`;
}

/** A bar in a terminal, and about twenty plain lines per game in a pipe. `dates` are those of a period. */
export function createProgressDisplay(dates: readonly string[]): ProgressDisplay {
  const timeLeft = trackTimeLeft();
  let shownAt = 0;
  let bar: SingleBar | undefined;
  const stop = (): void => {
    bar?.stop();
    bar = undefined;
  };
  return {
    stop,
    notice(message) {
      stop();
      console.error(printable(message));
    },
    show(progress) {
      const { date = '', question, round, rounds } = progress;
      // A game without a date of its own stands for all days.
      const games = date ? Math.max(1, dates.length) : 1;
      const done = Math.max(0, dates.indexOf(date)) * rounds + round;
      const text = describe(progress) + (question ? '' : timeLeft(done, games * rounds));
      if (!process.stderr.isTTY) {
        const isDue = question ? question % 10 === 1 : round === 1 || round % Math.ceil(rounds / 20) === 0;
        if (!isDue && performance.now() < shownAt + QUIET_MS) return;
        shownAt = performance.now();
        return console.error(text);
      }
      if (!bar) {
        bar = new SingleBar({ format: '[{bar}] {text}', barsize: 24, clearOnComplete: true, linewrap: true });
        bar.start(rounds, round, { text });
      }
      bar.update(round, { text });
    },
  };
}
