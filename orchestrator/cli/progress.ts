import { SingleBar } from 'cli-progress';
import type { Progress } from '../../agents/dso/desk.js';
import type { ObjectiveName } from '../../agents/dso/game.js';
import { printable } from '../report/terminal.js';
import { formatAmount } from '../results/amounts.js';

export interface ProgressDisplay {
  show(progress: Progress): void;
  notice(message: string): void;
  stop(): void;
}

const BEST: Record<ObjectiveName, string> = {
  dayAhead: 'best revenue',
  settled: 'best settled value',
  cooperative: 'revenue nearest zero',
};

function describe({ date, question, round, rounds, objective, bestValue }: Progress): string {
  const best = bestValue === undefined ? '' : `, ${BEST[objective]} ${formatAmount(bestValue)}`;
  const stage = question
    ? `finding the feeder's limits, question ${question}`
    : `round ${round}/${rounds}${best}`;
  return `${date ? `${date} ` : ''}${stage}`;
}

/** A bar in a terminal, and about twenty plain lines per game in a pipe. */
export function createProgressDisplay(): ProgressDisplay {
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
      const { question, round, rounds } = progress;
      if (!process.stderr.isTTY) {
        if (question ? question % 10 === 1 : round === 1 || round % Math.ceil(rounds / 20) === 0)
          console.error(describe(progress));
        return;
      }
      if (!bar) {
        bar = new SingleBar({ format: '[{bar}] {text}', barsize: 24, clearOnComplete: true, linewrap: true });
        bar.start(rounds, round, { text: describe(progress) });
      }
      bar.update(round, { text: describe(progress) });
    },
  };
}
