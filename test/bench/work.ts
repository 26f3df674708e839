// npm run bench -- work
import { times } from '../../agents/common/numbers.js';
import { createFollower } from '../../agents/vpp/dispatch.js';
import { generateScenario, parseScenario } from '../../orchestrator/index.js';
import { missOf, workCase } from '../support/work-cases.js';
import { measure } from './followers.js';
import { printTable } from './table.js';

const TURNS = 7;

function timesAt(day) {
  const { grid, vpps, stepMinutes } = day;
  const arrivals = grid.buyPrice.map(
    (_, t) => 0.45 + 0.2 * Math.sin((2 * Math.PI * t) / grid.buyPrice.length),
  );
  const trace = { arrivals, flexibleShare: 0.6, maxDelayHours: 4 };
  const workload = {
    basePower: 0.2,
    powerAtFullCpu: 1,
    minUtilization: 0,
    maxUtilization: 0.9,
    tasks: [],
    trace,
    pue: arrivals.map(() => 1.3),
  };
  const followers = vpps.map((plant) =>
    createFollower({ ...plant, tradeLimit: undefined }, stepMinutes / 60),
  );
  const askAll = (dataCenter) => {
    for (const share of [0, 0.1, 0.2, 0.3]) {
      const buyPrice = grid.buyPrice.map((price, t) => price - share * (price - grid.sellPrice[t]));
      const tariff = { buyPrice, sellPrice: grid.sellPrice, windIncentive: 0 };
      for (const follower of followers) follower({ tariff, dataCenter: structuredClone(dataCenter) });
    }
    return {};
  };
  const kinds = [undefined, { workload, billing: 'once' }, { workload }];
  const turns = times(TURNS, () => kinds.map((kind) => measure(askAll, kind).milliseconds));
  const [plain, ...others] = kinds.map(
    (_, k) => turns.map((turn) => turn[k]).sort((a, b) => a - b)[TURNS >> 1] / (4 * vpps.length),
  );
  return [grid.buyPrice.length, plain.toFixed(3), ...others.map((time) => (time / plain).toFixed(2))];
}

export async function benchWork() {
  const rows = [];
  for (const stepMinutes of [60, 15])
    rows.push(timesAt(await parseScenario(generateScenario({ vpps: 40, stepMinutes }))));
  printTable(
    'A reply with a workload, in processor time',
    ['Steps', 'Plain VPP, ms', 'Ratio, once', 'Ratio, paper'],
    rows,
  );
  const kinds = {
    'Traces and deferrable loads': times(400, (seed) => missOf(workCase(seed))),
    'With tasks, 12 steps': times(80, (seed) => missOf(workCase(seed, { steps: 12, tasks: true }), 1e-7)),
  };
  printTable(
    'Work that can wait against an independent program, as shares of the cost',
    ['VPPs', 'Compared', 'Worst gap', 'Worst difference beyond the gap'],
    Object.entries(kinds).map(([name, all]) => [
      name,
      all.length,
      ...['gap', 'miss'].map((key) => Math.max(...all.map((one) => one[key])).toExponential(1)),
    ]),
  );
}
