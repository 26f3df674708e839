// One site on a day of four steps, whose answers can be worked out by hand.
import { evaluateTariff, parseScenario } from '../../orchestrator/index.js';

const GRID = { buyPrice: [90, 70, 30, 50], sellPrice: 10 };
export const dayOf = (vpp, rest = {}) => ({
  version: 1,
  grid: GRID,
  dso: { rounds: 1 },
  vpps: [{ id: 'site', ...vpp }],
  ...rest,
});
export const hosting = (dataCenter, rest) =>
  dayOf({ dataCenter: { id: 'racks', powerAtFullCpu: 2, billing: 'once', ...dataCenter } }, rest);
export const atGridPrices = async (scenario) => {
  const day = await parseScenario(scenario);
  return evaluateTariff(day, { ...day.grid, windIncentive: 0 });
};
