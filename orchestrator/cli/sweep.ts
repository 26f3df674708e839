import { RunError } from '../../protocol/errors.js';
import { labelOf, type Played, type Sweep, type SweepPoint } from '../analysis/sweep.js';
import { summarizeSweep } from '../report/sweep.js';
import { printable } from '../report/terminal.js';
import { formatAmounts } from '../results/amounts.js';
import { resumeAdvice } from '../workflows/folder/fresh.js';
import { runSweep, type SweepOptions } from '../workflows/sweep.js';
import { interruptibly } from './interruption.js';
import { printResult } from './output.js';
import { brokerOf, type RunFlags } from './run.js';

const say = (message: string): void => console.error(printable(message));

function newsOf(played: Played): string {
  const { baseline, optimized } = played.unseen ?? played;
  const change = (key: 'peak' | 'dsoRevenue'): string =>
    `from ${formatAmounts([baseline[key] ?? 0, optimized[key] ?? 0]).join(' to ')}`;
  const isPeak = played.objective === 'peak' && optimized.peak !== undefined;
  const news = isPeak ? `peak ${change('peak')} MW` : `revenue ${change('dsoRevenue')} day ahead`;
  return played.unseen ? `${news} on the unseen days` : news;
}

function showPoint(point: SweepPoint, { paths, points }: Sweep): void {
  const ended = points.filter(({ played, error }) => played ?? error).length;
  const { played, error } = point;
  const news = played ? newsOf(played) : `failed: ${error}`;
  say(`${ended}/${points.length} ${labelOf(paths, point)}: ${news}`);
}

export async function sweepCommand(file: string, flags: RunFlags & SweepOptions): Promise<void> {
  const broker = brokerOf(flags);
  say('checking every run before any is played');
  const { sweep, out } = await interruptibly((signal) =>
    runSweep(file, { ...flags, broker, signal, onNotice: say, onPoint: showPoint }),
  );
  printResult(flags, sweep, () => summarizeSweep(sweep), out);
  const failed = sweep.points.filter(({ error }) => error).length;
  if (failed > 0)
    throw new RunError(
      `${failed} of ${sweep.points.length} runs failed. To try them again, ${resumeAdvice(out, flags)}`,
    );
}
