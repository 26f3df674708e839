import { join } from 'node:path';
import type { Detail } from '../../agents/dso/game.js';
import { InputError } from '../../protocol/errors.js';
import { readEquilibrium, readRunList } from '../analysis/equilibrium/file.js';
import { readSweep } from '../analysis/sweep-file.js';
import { summarizePeriod } from '../report/backtest.js';
import { summarizeEquilibrium } from '../report/equilibrium/page.js';
import { summarize } from '../report/run/summary.js';
import { summarizeSweep } from '../report/sweep.js';
import { pointerTo } from '../report/terminal.js';
import { backtestDates } from '../results/folder.js';
import { writeEquilibrium } from '../workflows/equilibrium.js';
import { openFolder, openRunFolder } from '../workflows/folder/claim.js';
import type { Folder } from '../workflows/folder/record.js';
import { mergeRunFiles } from '../workflows/gather.js';
import { writeSweep } from '../workflows/sweep.js';
import { writePeriod, writeResults } from '../workflows/write.js';

/** In a container, the folder has another name than the one that its user knows. */
export function pointTo(out: string): void {
  console.log(pointerTo(process.env.STACKELGRID_SHOWN_OUTPUT ?? out));
}

/** Writes and prints the results of one day, or of a backtest's `dates`. */
export function concludeRun(folder: Folder, dates: readonly string[] = [], detail?: Detail, day = ''): void {
  if (dates.length > 0) console.log(summarizePeriod(writePeriod(folder, dates, detail)));
  else {
    const { result, bound } = writeResults(folder, day, detail);
    console.log(summarize(result, bound, day !== ''));
  }
  pointTo(day ? join(folder.path, day) : folder.path);
}

export async function reportCommand(
  folder: string,
  flags: { private?: string[]; out?: string; detail?: Detail },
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
    console.log(summarizeSweep(sweep));
    return pointTo(folder);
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
    console.log(summarizeEquilibrium(equilibrium));
    return pointTo(folder);
  }
  const dates = backtestDates(folder);
  if (out)
    return mergeRunFiles(folder, flags.private ?? [], out, (merged) => concludeRun(merged, dates, detail));
  const [run, day] = openRunFolder(folder);
  concludeRun(run, dates, detail, day);
}
