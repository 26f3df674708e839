import { join } from 'node:path';
import { writeAtomically } from '../../agents/common/files.js';
import type { Detail } from '../../agents/dso/game.js';
import { InputError } from '../../protocol/errors.js';
import { readAudit } from '../analysis/audit/file.js';
import { readBound } from '../analysis/bound/file.js';
import type { Bound } from '../analysis/bound/record.js';
import { periodPage } from '../report/backtest.js';
import { renderPage } from '../report/html.js';
import { runPage } from '../report/run/page.js';
import { REPORT_FILE, RESULT_FILE } from '../results/folder.js';
import { jsonLine } from '../results/json.js';
import { buildPeriod, daysTable, type Period } from '../results/period.js';
import { readRunRecord } from '../results/record.js';
import { buildResult, type Result } from '../results/result.js';
import { buildTables } from '../results/tables.js';
import { describeTables, joinDays, writeTable, type WrittenTable } from './tables.js';

function buildReport(
  out: string,
  day: string,
  detail?: Detail,
): { result: Result; bound?: Bound; report: string } {
  const record = readRunRecord(out, day);
  const result = buildResult(record, detail);
  const bound = 'optimized' in result ? readBound(join(out, day), record.fingerprint, result) : undefined;
  const audit = readAudit(join(out, day), record.fingerprint);
  return { result, bound, report: renderPage(runPage(result, bound, audit)) };
}

/** Writes the result, its tables and its report from the files that the parties left in `out`. */
export function writeResults(
  out: string,
  day: string = '',
  detail?: Detail,
): { result: Result; bound?: Bound; tables: WrittenTable[] } {
  const { result, bound, report } = buildReport(out, day, detail);
  const tables = buildTables(result).map((table) => writeTable(join(out, day), table));
  describeTables(join(out, day), result, tables);
  writeAtomically(join(out, day, REPORT_FILE), report);
  writeAtomically(join(out, day, RESULT_FILE), jsonLine(result));
  return { result, bound, tables };
}

/** Writes only the report again, and leaves the result and its tables alone. */
export function rewriteReport(out: string, day: string = ''): void {
  writeAtomically(join(out, day, REPORT_FILE), buildReport(out, day).report);
}

/** Writes each day's results, and the period's summary, tables and report. */
export function writePeriod(out: string, dates: readonly string[], detail?: Detail): Period {
  const written = new Map<string, WrittenTable[]>();
  const period = buildPeriod(dates, (date) => {
    const { result, tables } = writeResults(out, date, detail);
    written.set(date, tables);
    if ('evaluated' in result)
      throw new InputError(`${join(out, date)} holds an evaluation, not a day of a backtest`);
    return result;
  });
  describeTables(out, period, [writeTable(out, daysTable(period)), ...joinDays(out, written)]);
  writeAtomically(join(out, 'summary.json'), JSON.stringify(period) + '\n');
  writeAtomically(join(out, REPORT_FILE), renderPage(periodPage(period)));
  return period;
}
