import { join } from 'node:path';
import { writeAtomically } from '../../agents/common/files.js';
import type { Bound } from '../bound/record.js';
import { renderPage } from '../report/html.js';
import { runPage } from '../report/run-page.js';
import { readAudit } from '../audit/file.js';
import { readBound } from './bound.js';
import { REPORT_FILE, RESULT_FILE } from './folder.js';
import { readRunRecord } from './record.js';
import { buildResult, type Result } from './result.js';
import { buildTables } from './tables.js';

function buildReport(out: string, day: string): { result: Result; bound?: Bound; report: string } {
  const record = readRunRecord(out, day);
  const result = buildResult(record);
  const bound = 'optimized' in result ? readBound(join(out, day), record.fingerprint, result) : undefined;
  const audit = readAudit(join(out, day), record.fingerprint);
  return { result, bound, report: renderPage(runPage(result, bound, audit)) };
}

/** Writes the result, its tables and its report from the files that the parties left in `out`. */
export function writeResults(out: string, day: string = ''): { result: Result; bound?: Bound } {
  const { result, bound, report } = buildReport(out, day);
  const files = {
    ...buildTables(result),
    [REPORT_FILE]: report,
    [RESULT_FILE]: JSON.stringify(result) + '\n',
  };
  for (const [name, content] of Object.entries(files)) writeAtomically(join(out, day, name), content);
  return { result, bound };
}

/** Writes only the report again, and leaves the result and its tables alone. */
export function rewriteReport(out: string, day: string = ''): void {
  writeAtomically(join(out, day, REPORT_FILE), buildReport(out, day).report);
}
