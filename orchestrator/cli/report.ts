import { join } from 'node:path';
import { InputError } from '../../protocol/errors.js';
import { summarizePeriod } from '../backtest/page.js';
import { backtestDates } from '../backtest/period.js';
import { writePeriod } from '../backtest/write.js';
import { claimFolder, REPORT_FILE } from '../results/folder.js';
import { copyRunFiles, findRunFiles } from '../results/gather.js';
import { summarize } from '../results/summary.js';
import { printable } from '../results/text.js';
import { writeResults } from '../results/write.js';

/** Writes and prints the results of one day, or of a backtest's `dates`. */
export function concludeRun(out: string, dates: readonly string[] = []): void {
  if (dates.length > 0) console.log(summarizePeriod(writePeriod(out, dates)));
  else {
    const { result, bound } = writeResults(out);
    console.log(summarize(result, bound));
  }
  console.log(printable(`\nResults are in ${out}; open ${join(out, REPORT_FILE)}`));
}

export function reportCommand(folder: string, flags: { private?: string[]; out?: string }): void {
  const { out = folder } = flags;
  if (flags.private && !flags.out)
    throw new InputError("--private needs --out, so that private data does not end up in the DSO's folder");
  if (flags.out) {
    const files = findRunFiles(folder, flags.private ?? []);
    const release = claimFolder(out, {});
    copyRunFiles(files, out);
    release();
  }
  concludeRun(out, backtestDates(out));
}
