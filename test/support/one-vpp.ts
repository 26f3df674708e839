import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { solveVpp } from '../../orchestrator/workflows/library.js';

export const scenarioOf = (vpp, buyPrice, stepMinutes = 60) =>
  parseScenario({ version: 1, stepMinutes, grid: { buyPrice, sellPrice: 0 }, vpps: [{ id: 'v', ...vpp }] });

export async function answer(...day) {
  const scenario = await scenarioOf(...day);
  return solveVpp(scenario, 'v', { ...scenario.grid, windIncentive: 0 });
}
