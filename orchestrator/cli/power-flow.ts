import { summarizePowerFlow } from '../report/feeder/tables.js';
import { powerFlow } from '../workflows/power-flow.js';

export function powerFlowCommand(file: string, { json }: { json?: boolean }): void {
  const flow = powerFlow(file);
  console.log(json ? JSON.stringify(flow) : summarizePowerFlow(flow));
}
