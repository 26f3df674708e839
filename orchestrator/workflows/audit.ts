import { join } from 'node:path';
import { InputError } from '../../protocol/errors.js';
import { auditRun } from '../analysis/audit/audit.js';
import { auditFileOf } from '../analysis/audit/file.js';
import type { Audit } from '../analysis/audit/record.js';
import { type LoadOptions, loadScenario } from '../input/scenario/load.js';
import { AUDIT_FILE, backtestDates, REPORT_FILE } from '../results/folder.js';
import { isFinished, readRunJournal } from '../results/record.js';
import { openRunFolder } from './folder/claim.js';
import { rewriteReport } from './write.js';

/**
 * Audits the run in `folder` against the scenario that it played. The findings go into the folder, and into the
 * report if the run is finished.
 * @example const { audit } = await auditFolder('runs/town', 'town.yaml');
 */
export async function auditFolder(
  folder: string,
  scenarioFile: string,
  { set = {} }: Pick<LoadOptions, 'set'> = {},
): Promise<{ audit: Audit; files: string[] }> {
  const [firstDay] = backtestDates(folder);
  if (firstDay)
    throw new InputError(`${folder} holds a backtest. Audit one day, such as ${join(folder, firstDay)}`);
  const journal = readRunJournal(folder);
  if (journal.game.baseline)
    throw new InputError(
      `${folder} played a sheet or a peak charge, and the audit reads only prices in the grid's band`,
    );
  if (journal.game.carryOver)
    throw new InputError(
      `${folder} was played with carryOver, and the audit takes every store to end the day where it began`,
    );
  const audit = auditRun(
    journal,
    await loadScenario(scenarioFile, { date: 'date' in set ? undefined : journal.game.date, set }),
  );
  const [run, day] = openRunFolder(folder);
  run.write(join(day, AUDIT_FILE), auditFileOf(audit, journal.fingerprint));
  if (!isFinished(journal)) return { audit, files: [join(folder, AUDIT_FILE)] };
  rewriteReport(run, day);
  return { audit, files: [join(folder, AUDIT_FILE), join(folder, REPORT_FILE)] };
}
