import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../../protocol/errors.js';
import { auditRun } from '../audit/audit.js';
import { AUDIT_FILE, saveAudit } from '../audit/file.js';
import { summarizeAudit } from '../audit/tables.js';
import { backtestDates } from '../backtest/period.js';
import { DAY_FOLDER, REPORT_FILE, PRIVATE_FOLDER } from '../results/folder.js';
import { isFinished, readRunJournal } from '../results/record.js';
import { rewriteReport } from '../results/write.js';
import { loadScenario } from '../scenario/load.js';

/** A day of a backtest keeps its private files in the folder above. */
function placeOf(dir: string): [out: string, day: string] {
  const [parent, name] = [dirname(resolve(dir)), basename(resolve(dir))];
  return DAY_FOLDER.test(name) && existsSync(join(parent, PRIVATE_FOLDER, name)) ? [parent, name] : [dir, ''];
}

export async function auditCommand(dir: string, flags: { scenario: string; json?: boolean }): Promise<void> {
  const [firstDay] = backtestDates(dir);
  if (firstDay)
    throw new InputError(`${dir} holds a backtest. Audit one day, such as ${join(dir, firstDay)}`);
  const journal = readRunJournal(dir);
  const audit = auditRun(journal, await loadScenario(flags.scenario, { date: journal.game.date }));
  saveAudit(dir, audit, journal.fingerprint);
  const hasReport = isFinished(journal);
  if (hasReport) rewriteReport(...placeOf(dir));
  const saved = `The findings are in ${join(dir, AUDIT_FILE)}${hasReport ? ` and ${join(dir, REPORT_FILE)}` : ''}`;
  console.log(flags.json ? JSON.stringify(audit) : `${summarizeAudit(audit)}\n\n${saved}`);
}
