import { join } from 'node:path';
import { headOf } from '../../agents/common/files.js';
import type { DsoConfig } from '../../agents/dso/config.js';
import type { Detail } from '../../agents/dso/game.js';
import { JOURNAL_FILE } from '../../agents/dso/journal.js';
import { readAudit } from '../analysis/audit/file.js';
import { readBound } from '../analysis/bound/file.js';
import type { Bound } from '../analysis/bound/record.js';
import { periodPage } from '../report/backtest.js';
import { renderPage, sharedScript } from '../report/html.js';
import { runPage } from '../report/run/page.js';
import {
  AUDIT_FILE,
  BOUND_FILE,
  REPORT_FILE,
  RESULT_FILE,
  SHEET_FILE,
  SUMMARY_FILE,
} from '../results/folder.js';
import { jsonLine } from '../results/json.js';
import { type AnyPeriod, buildPeriod } from '../results/period.js';
import { periodTables } from '../results/period-tables.js';
import { isFinished, readRunJournal, readRunRecord } from '../results/record.js';
import { buildResult, type Result } from '../results/result.js';
import { searchesSheet, sheetText } from '../results/sheet-file.js';
import { buildTables } from '../results/tables.js';
import type { Folder } from './folder/record.js';
import { describeTables, filesBeside, joinDays, writeTable, type WrittenTable } from './tables.js';

const TABLES = [
  'prices',
  'trades',
  'dispatch',
  'fleet-dispatch',
  'tasks',
  'work',
  'costs',
  'history',
  'samples',
];
const FEEDER_TABLES = ['network', 'voltages', 'limits'];

/** The files that the results of these days may take, so that a run can be refused before it is played. */
export function resultFilesOf(days: DsoConfig['days']): string[] {
  const tables = days[0].game.network ? [...TABLES, ...FEEDER_TABLES] : TABLES;
  const daily = days.flatMap(({ folder = '' }) =>
    [...filesBeside(tables), RESULT_FILE, BOUND_FILE, AUDIT_FILE].map((name) => join(folder, name)),
  );
  const ofPeriod = days[0].folder ? [...filesBeside([...tables, 'days', 'vpp-totals']), SUMMARY_FILE] : [];
  return [...ofPeriod, ...daily, ...(searchesSheet(days[0].game) ? [SHEET_FILE] : [])];
}

function buildReport(
  out: string,
  day: string,
  detail?: Detail,
): { result: Result; bound?: Bound; report: string } {
  const record = readRunRecord(out, day);
  const result = buildResult(record, detail);
  const bound = 'optimized' in result ? readBound(join(out, day), record.fingerprint, result) : undefined;
  const audit = readAudit(join(out, day), record.fingerprint);
  return {
    result,
    bound,
    report: renderPage(runPage(result, bound, audit, day !== ''), { isDay: day !== '' }),
  };
}

function writeReport(folder: Folder, day: string, report: string): void {
  const { name, script } = sharedScript();
  if (day && !folder.hasWritten(name)) folder.write(name, script);
  folder.write(join(day, REPORT_FILE), report);
}

/** Writes the result, its tables and its report from the files that the parties left in the folder. */
export function writeResults(
  folder: Folder,
  day: string = '',
  detail?: Detail,
): { result: Result; bound?: Bound; tables: WrittenTable[] } {
  const { result, bound, report } = buildReport(folder.path, day, detail);
  const tables = buildTables(result).map((table) => writeTable(folder, table, day));
  describeTables(folder, result, tables, day);
  writeReport(folder, day, report);
  folder.write(join(day, RESULT_FILE), jsonLine(result));
  if (!day && result.sheet && 'optimized' in result) folder.write(SHEET_FILE, sheetText(result.sheet));
  return { result, bound, tables };
}

/** Writes only the report again, and leaves the result and its tables alone. */
export function rewriteReport(folder: Folder, day: string = ''): void {
  writeReport(folder, day, buildReport(folder.path, day).report);
}

/** Writes each day's results, and the period's summary, tables and report. */
export function writePeriod(folder: Folder, dates: readonly string[], detail?: Detail): AnyPeriod {
  const written = new Map<string, WrittenTable[]>();
  const period = buildPeriod(dates, (date) => {
    const { result, tables } = writeResults(folder, date, detail);
    written.set(date, tables);
    return result;
  });
  const own = periodTables(period).map((table) => writeTable(folder, table));
  describeTables(folder, period, [...own, ...joinDays(folder, written)]);
  folder.write(SUMMARY_FILE, jsonLine(period));
  if (period.sheet && period.search) folder.write(SHEET_FILE, sheetText(period.sheet));
  folder.write(REPORT_FILE, renderPage(periodPage(period)));
  return period;
}

/** Writes the results of a period's first days, as far as they were finished, and returns their dates. */
export function writeFinishedDays(folder: Folder, dates: readonly string[], detail?: Detail): string[] {
  const isDone = (date: string): boolean =>
    headOf(join(folder.path, date, JOURNAL_FILE), 1)?.length === 1 &&
    isFinished(readRunJournal(join(folder.path, date), () => false));
  const end = dates.findIndex((date) => !isDone(date));
  const finished = dates.slice(0, end < 0 ? undefined : end);
  for (const date of finished) writeResults(folder, date, detail);
  return finished;
}
