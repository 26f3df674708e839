import { times } from '../../agents/common/numbers.js';
import { INTEGER_GAP } from '../../agents/solver/program/gaps.js';
import { solveDispatch } from '../../agents/vpp/dispatch.js';
import { EXTRAS } from '../../orchestrator/input/scenario/extras.js';
import { generateScenario } from '../../orchestrator/input/scenario/generate.js';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { meanTime, measure, pricesInBand, worstGap } from './followers.js';
import { printTable } from './table.js';

/** The VPPs with a turbine of twenty generated days, each at a seeded tariff. */
async function problemsWith(devices, { stepMinutes = 60, vpps = 10, dataCenters = 0 } = {}) {
  const problems = [];
  for (let seed = 1; seed <= 20; seed++) {
    const scenario = await parseScenario(generateScenario({ vpps, dataCenters, seed, stepMinutes, devices }));
    for (const { dataCenter: workload, ...plant } of scenario.vpps.filter(({ turbine }) => turbine)) {
      const prices = pricesInBand(scenario.grid, problems.length, problems.length % 2 ? 1 : 0.1);
      problems.push({
        plant,
        tariff: { ...prices, windIncentive: 0 },
        dt: stepMinutes / 60,
        dataCenter: workload && { workload },
      });
    }
  }
  return problems;
}

export async function benchDevices() {
  const both = ['evFleet', 'heatPump'];
  const rows = [];
  for (const [name, devices, fleet] of [
    ['Vehicles and heat pump, 24 steps', both],
    ['Vehicles and heat pump, 96 steps', both, { stepMinutes: 15 }],
    ['A turbine that switches, 24 steps', ['turbineStarts']],
    ['A turbine that switches, 96 steps', ['turbineStarts'], { stepMinutes: 15, vpps: 2 }],
    ['Task windows, 24 steps', ['taskWindows'], { vpps: 2, dataCenters: 2 }],
    ['All four, 24 steps', EXTRAS, { vpps: 2, dataCenters: 2 }],
  ]) {
    const pair = [await problemsWith([], fleet), await problemsWith(devices, fleet)];
    // The first pass warms V8 up. Taking the two in turn lets a drift of the machine hit both.
    const [, runs] = times(2, () =>
      pair[0].map((_, k) => pair.map((problems) => measure(solveDispatch, problems[k]))),
    );
    const [without, added] = times(2, (side) => runs.map((run) => run[side]));
    const slowest = Math.max(...added.map((run) => run.milliseconds));
    const figures = [meanTime(without), meanTime(added), meanTime(added) / meanTime(without), slowest];
    rows.push([
      name,
      runs.length,
      ...figures.map((value) => value.toFixed(2)),
      worstGap(added),
      added.filter(({ gap }) => gap > INTEGER_GAP).length,
    ]);
  }
  printTable(
    'Processor time of one reply, without and with more devices',
    ['Added', 'VPPs', 'Without, ms', 'With, ms', 'Ratio', 'Slowest, ms', 'Worst gap', 'Gaps above 1e-4'],
    rows,
  );
}
