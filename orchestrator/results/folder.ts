import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { JOURNAL_FILE } from '../../agents/dso/journal.js';
import { STATUS_FILE } from '../../agents/dso/status.js';
import { PRIVATE_FOLDER } from '../swarm/record.js';

export const RESULT_FILE = 'result.json';
export const REPORT_FILE = 'report.html';
export const SUMMARY_FILE = 'summary.json';
export const SHEET_FILE = 'sheet.json';
export const SWEEP_FILE = 'sweep.json';
export const EQUILIBRIUM_FILE = 'equilibrium.json';
export const RUN_LIST_FILE = 'equilibrium-runs.json';
export const BOUND_FILE = 'bound.json';
export const AUDIT_FILE = 'audit.json';
export const RECORD_FILE = '.stackelgrid-files.jsonl';
export const PACKAGE_NAME = 'stackelgrid-results';
/** Where a folder's tables are described: under the second name, if the user has a data package there. */
export const PACKAGE_FILES = ['datapackage.json', `${PACKAGE_NAME}.json`];
export const DAY_FOLDER = /^\d{4}-\d\d-\d\d$/;

/** The days that a backtest's folder holds; none if it is a single run's. A run of its own is no day, whatever its name. */
export function backtestDates(out: string): string[] {
  if (!existsSync(out) || existsSync(join(out, JOURNAL_FILE))) return [];
  const isDay = (name: string): boolean =>
    existsSync(join(out, name, JOURNAL_FILE)) &&
    ![STATUS_FILE, PRIVATE_FOLDER].some((own) => existsSync(join(out, name, own)));
  return readdirSync(out)
    .filter((name) => DAY_FOLDER.test(name) && isDay(name))
    .sort();
}
