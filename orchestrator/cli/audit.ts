import type { Settings } from '../input/scenario/set.js';
import { summarizeAudit } from '../report/audit/tables.js';
import { printable } from '../report/terminal.js';
import { auditFolder } from '../workflows/audit.js';

export async function auditCommand(
  dir: string,
  flags: { scenario: string; set?: Settings; json?: boolean },
): Promise<void> {
  const { audit, files } = await auditFolder(dir, flags.scenario, flags);
  const saved = printable(`The findings are in ${files.join(' and ')}`);
  console.log(flags.json ? JSON.stringify(audit) : `${summarizeAudit(audit)}\n\n${saved}`);
}
