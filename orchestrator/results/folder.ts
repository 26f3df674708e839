import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { JOURNAL_FILE } from '../../agents/dso/journal.js';

export const RESULT_FILE = 'result.json';
export const REPORT_FILE = 'report.html';
export const PACKAGE_FILE = 'datapackage.json';
export const SWEEP_FILE = 'sweep.json';
export const DAY_FOLDER = /^\d{4}-\d\d-\d\d$/;

/** The days that a backtest's folder holds; none if it is a single run's. */
export function backtestDates(out: string): string[] {
  if (!existsSync(out) || existsSync(join(out, JOURNAL_FILE))) return [];
  return readdirSync(out)
    .filter((name) => DAY_FOLDER.test(name) && existsSync(join(out, name, JOURNAL_FILE)))
    .sort();
}
