import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { JOURNAL_FILE } from '../../agents/dso/journal.js';

export const RESULT_FILE = 'result.json';
export const REPORT_FILE = 'report.html';
export const PACKAGE_NAME = 'stackelgrid-results';
export const SWEEP_FILE = 'sweep.json';
export const DAY_FOLDER = /^\d{4}-\d\d-\d\d$/;

/** The days that a backtest's folder holds; none if it is a single run's. */
export function backtestDates(out: string): string[] {
  if (!existsSync(out) || existsSync(join(out, JOURNAL_FILE))) return [];
  return readdirSync(out)
    .filter((name) => DAY_FOLDER.test(name) && existsSync(join(out, name, JOURNAL_FILE)))
    .sort();
}

/** Users give their own files these names too, so only the content says whose a file is. */
function holds(file: string, mark: RegExp): boolean {
  return (
    statSync(file, { throwIfNoEntry: false })?.isFile() === true && mark.test(readFileSync(file, 'utf8'))
  );
}

export function holdsSweep(folder: string): boolean {
  return holds(join(folder, SWEEP_FILE), /"paths":\s*\[[^]*"points":\s*\[/);
}

/** Where a folder's tables are described. A data package of the user's own is left alone. */
export function packageFileIn(folder: string): string {
  const file = join(folder, 'datapackage.json');
  const isFree = !existsSync(file) || holds(file, new RegExp(`"name":\\s*"${PACKAGE_NAME}"`));
  return isFree ? file : join(folder, `${PACKAGE_NAME}.json`);
}
