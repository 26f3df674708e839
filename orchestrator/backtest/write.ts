import { join } from 'node:path';
import { writeAtomically } from '../../agents/common/files.js';
import { InputError } from '../../protocol/errors.js';
import { renderPage } from '../report/html.js';
import { REPORT_FILE } from '../results/folder.js';
import { toCsv } from '../results/tables.js';
import { writeResults } from '../results/write.js';
import { periodPage } from './page.js';
import { buildPeriod, FIGURES, type Period } from './period.js';

/** Writes each day's results, and the period's summary, table and report. */
export function writePeriod(out: string, dates: readonly string[]): Period {
  const period = buildPeriod(dates, (date) => {
    const { result } = writeResults(out, date);
    if ('evaluated' in result)
      throw new InputError(`${join(out, date)} holds an evaluation, not a day of a backtest`);
    return result;
  });
  const rows = period.days.flatMap((day) =>
    (['baseline', 'optimized'] as const).map((name) => [
      day.date,
      day.hours,
      day.rounds,
      name,
      ...FIGURES.map((key) => day[name][key]),
    ]),
  );
  writeAtomically(join(out, 'days.csv'), toCsv(['date', 'hours', 'rounds', 'outcome', ...FIGURES], rows));
  writeAtomically(join(out, 'summary.json'), JSON.stringify(period) + '\n');
  writeAtomically(join(out, REPORT_FILE), renderPage(periodPage(period)));
  return period;
}
