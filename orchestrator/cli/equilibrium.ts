import { type EquilibriumPoint, labelOfRun } from '../analysis/equilibrium/record.js';
import { summarizeEquilibrium } from '../report/equilibrium/page.js';
import { printable } from '../report/terminal.js';
import { formatAmounts } from '../results/amounts.js';
import { runEquilibrium } from '../workflows/equilibrium.js';
import type { EquilibriumOptions } from '../workflows/equilibrium-runs.js';
import { interruptibly } from './interruption.js';
import { printResult } from './output.js';
import { brokerOf, type RunFlags } from './run.js';

const say = (message: string): void => console.error(printable(message));

function showPoint(point: EquilibriumPoint, count: number): void {
  const { played, error } = point;
  if (!played) return say(`${labelOfRun(point)}: failed: ${error}`);
  const revenues = formatAmounts(
    [played.baseline, played.optimized].map(({ figures }) => figures.dsoRevenue),
  );
  say(`run ${count}, ${labelOfRun(point)}: revenue from ${revenues.join(' to ')} day ahead`);
}

export async function equilibriumCommand(file: string, flags: RunFlags & EquilibriumOptions): Promise<void> {
  const broker = brokerOf(flags);
  const { equilibrium, out } = await interruptibly((signal) =>
    runEquilibrium(file, { ...flags, broker, signal, onNotice: say, onPoint: showPoint }),
  );
  printResult(flags, equilibrium, () => summarizeEquilibrium(equilibrium), out);
}
