import { join } from 'node:path';
import type { Detail } from '../../agents/dso/game.js';
import { InputError } from '../../protocol/errors.js';
import { readEquilibrium, readRunList } from '../analysis/equilibrium/file.js';
import { readSweep } from '../analysis/sweep-file.js';
import { summarizePeriod } from '../report/backtest.js';
import { summarizeEquilibrium } from '../report/equilibrium/page.js';
import { summarize } from '../report/run/summary.js';
import { summarizeSweep } from '../report/sweep.js';
import { backtestDates } from '../results/folder.js';
import { writeEquilibrium } from '../workflows/equilibrium.js';
import { openFolder, openRunFolder } from '../workflows/folder/claim.js';
import type { Folder } from '../workflows/folder/record.js';
import { mergeRunFiles } from '../workflows/gather.js';
import { writeSweep } from '../workflows/sweep.js';
import { writePeriod, writeResults } from '../workflows/write.js';
import { type OutputFlags, printResult } from './output.js';

/** Writes and prints the results of one day, or of a backtest's `dates`. */
export function concludeRun(
  folder: Folder,
  dates: readonly string[],
  flags: OutputFlags & { detail?: Detail } = {},
  day = '',
): void {
  if (dates.length > 0) {
    const period = writePeriod(folder, dates, flags.detail);
    return printResult(flags, period, () => summarizePeriod(period), folder.path);
  }
  const { result, bound } = writeResults(folder, day, flags.detail);
  printResult(
    flags,
    result,
    () => summarize(result, bound, day !== ''),
    day ? join(folder.path, day) : folder.path,
  );
}

export async function reportCommand(
  folder: string,
  flags: OutputFlags & { private?: string[]; out?: string; detail?: Detail },
): Promise<void> {
  const { out, detail } = flags;
  if (flags.private && !out)
    throw new InputError("--private needs --out, so that private data does not end up in the DSO's folder");
  const sweep = readSweep(folder);
  if (sweep) {
    if (out ?? detail)
      throw new InputError(
        `${folder} holds a sweep. Name one of its runs, under points/, or resume the sweep with --detail`,
      );
    writeSweep(openFolder(folder), sweep);
    return printResult(flags, sweep, () => summarizeSweep(sweep), folder);
  }
  const equilibrium = readEquilibrium(folder);
  if (equilibrium ?? readRunList(folder)) {
    if (out ?? detail)
      throw new InputError(`${folder} holds an equilibrium. Name one of its runs, under points/`);
    if (!equilibrium)
      throw new InputError(
        `${folder} holds an unfinished equilibrium. Continue it with equilibrium --resume`,
      );
    writeEquilibrium(openFolder(folder), equilibrium);
    return printResult(flags, equilibrium, () => summarizeEquilibrium(equilibrium), folder);
  }
  const dates = backtestDates(folder);
  if (out)
    return mergeRunFiles(folder, flags.private ?? [], out, (merged) => concludeRun(merged, dates, flags));
  const [run, day] = openRunFolder(folder);
  concludeRun(run, dates, flags, day);
}
