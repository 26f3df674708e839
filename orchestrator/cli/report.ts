import { join } from 'node:path';
import type { Detail } from '../../agents/dso/game.js';
import { InputError } from '../../protocol/errors.js';
import { summarizePeriod } from '../report/backtest.js';
import { summarize } from '../report/run/summary.js';
import { summarizeSweep } from '../report/sweep.js';
import { printable } from '../report/terminal.js';
import { backtestDates, REPORT_FILE } from '../results/folder.js';
import { mergeRunFiles } from '../workflows/gather.js';
import { readSweep, writeSweep } from '../workflows/sweep.js';
import { writePeriod, writeResults } from '../workflows/write.js';

export function pointTo(out: string): void {
  console.log(printable(`\nResults are in ${out}; open ${join(out, REPORT_FILE)}`));
}

/** Writes and prints the results of one day, or of a backtest's `dates`. */
export function concludeRun(out: string, dates: readonly string[] = [], detail?: Detail): void {
  if (dates.length > 0) console.log(summarizePeriod(writePeriod(out, dates, detail)));
  else {
    const { result, bound } = writeResults(out, '', detail);
    console.log(summarize(result, bound));
  }
  pointTo(out);
}

export function reportCommand(
  folder: string,
  flags: { private?: string[]; out?: string; detail?: Detail },
): void {
  const { out = folder } = flags;
  if (flags.private && !flags.out)
    throw new InputError("--private needs --out, so that private data does not end up in the DSO's folder");
  const sweep = readSweep(folder);
  if (sweep) {
    if (flags.out ?? flags.detail)
      throw new InputError(
        `${folder} holds a sweep. Name one of its runs, under points/, or resume the sweep with --detail`,
      );
    writeSweep(folder, sweep);
    console.log(summarizeSweep(sweep));
    return pointTo(folder);
  }
  if (flags.out) mergeRunFiles(folder, flags.private ?? [], out);
  concludeRun(out, backtestDates(out), flags.detail);
}
