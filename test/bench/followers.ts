import { mean, times } from '../../agents/common/numbers.js';
import { randomStream } from '../../agents/common/random.js';
import { INTEGER_GAP } from '../../agents/solver/program/gaps.js';
import { solveDispatch } from '../../agents/vpp/dispatch.js';
import { plantedWorkload } from '../support/planted-workload.js';
import { readCase } from '../support/scenarios.js';
import { solveByPlainOuterApproximation } from './plain-outer-approximation.js';
import { printTable } from './table.js';

/** How far into the band each price may lie from the grid's. */
const TARIFFS = { 'anywhere in the band': 1, "within 10% of the grid's": 0.1 };

export function pricesInBand({ buyPrice, sellPrice: floor }, seed, reach) {
  const random = randomStream('bench tariff', seed);
  const pairs = buyPrice.map((ceiling, t) => {
    const width = reach * (ceiling - floor[t]);
    return [floor[t] + width * random(), ceiling - width * random()].sort((a, b) => a - b);
  });
  return { sellPrice: pairs.map((pair) => pair[0]), buyPrice: pairs.map((pair) => pair[1]) };
}

/** A VPP of the paper case, with each hour cut into `perHour` steps, at a seeded tariff. */
export function paperProblem({ vpp, seed, reach = 1, perHour = 1 }) {
  const { grid, dso, vpps } = readCase('paper');
  const stretch = (series) => series.flatMap((value) => times(perHour, () => value));
  const { dataCenter, ...plant } = vpps[vpp];
  return {
    plant: { ...plant, load: stretch(plant.load), wind: stretch(plant.wind) },
    tariff: {
      ...pricesInBand({ buyPrice: stretch(grid.buyPrice), sellPrice: stretch(grid.sellPrice) }, seed, reach),
      windIncentive: dso.windIncentive,
    },
    dt: 1 / perHour,
    dataCenter: dataCenter && { workload: dataCenter },
  };
}

/** Processor time, which other processes disturb less than the clock. */
export function measure(solve, problem) {
  const before = process.cpuUsage();
  const { cost, gap } = solve(problem);
  const { user, system } = process.cpuUsage(before);
  return { cost, gap, milliseconds: (user + system) / 1000 };
}

export const meanTime = (runs) => mean(runs.map((run) => run.milliseconds));
export const worstGap = (runs) => Math.max(...runs.map((run) => run.gap)).toExponential(1);

function benchAgainstPlain() {
  const rows = Object.entries(TARIFFS).map(([name, reach]) => {
    const problems = times(30, (seed) => paperProblem({ vpp: 2, seed, reach }));
    const [plain, tuned] = [solveByPlainOuterApproximation, solveDispatch].map((solve) =>
      problems.map((problem) => measure(solve, problem)),
    );
    const difference = Math.max(...tuned.map(({ cost }, k) => Math.abs(cost / plain[k].cost - 1)));
    return [
      `${problems.length}, ${name}`,
      ...[meanTime(plain), meanTime(tuned), meanTime(plain) / meanTime(tuned)].map((value) =>
        value.toFixed(1),
      ),
      worstGap(plain),
      worstGap(tuned),
      difference.toExponential(1),
    ];
  });
  printTable(
    "VPP 3's MIQP against plain outer approximation",
    [
      'Tariffs',
      'Plain, ms',
      'Tuned, ms',
      'Ratio',
      'Worst gap, plain',
      'Worst gap, tuned',
      'Largest cost difference',
    ],
    rows,
  );
}

function benchSizes() {
  const withTasks = (tasks, isTight) => (seed, reach) => ({
    ...paperProblem({ vpp: 2, seed, reach }),
    dataCenter: { workload: plantedWorkload(seed, { tasks, isTight }) },
  });
  const cases = [
    { name: 'QP, 24 steps', count: 400, make: (seed, reach) => paperProblem({ vpp: seed % 2, seed, reach }) },
    {
      name: 'QP, 96 steps',
      count: 100,
      make: (seed, reach) => paperProblem({ vpp: seed % 2, seed, reach, perHour: 4 }),
    },
    {
      name: 'MIQP, 6 tasks, 24 steps',
      count: 100,
      make: (seed, reach) => paperProblem({ vpp: 2, seed, reach }),
    },
    {
      name: 'MIQP, 6 tasks, 96 steps',
      count: 20,
      make: (seed, reach) => paperProblem({ vpp: 2, seed, reach, perHour: 4 }),
    },
    { name: 'MIQP, 12 tasks, 24 steps', count: 20, make: withTasks(12, false) },
    { name: 'MIQP, 40 tasks, 24 steps', count: 20, make: withTasks(40, false) },
    { name: 'MIQP, 40 tightly packed tasks, 24 steps', count: 10, make: withTasks(40, true) },
  ];
  const reaches = Object.values(TARIFFS);
  printTable(
    'Processor time of one reply',
    ['Problem', 'Tariffs', 'Mean, ms', 'Slowest, ms', 'Worst gap', 'Gaps above 1e-4'],
    cases.map(({ name, count, make }) => {
      const runs = times(count, (seed) => measure(solveDispatch, make(seed, reaches[(seed >> 1) % 2])));
      const slowest = Math.max(...runs.map((run) => run.milliseconds));
      const open = runs.filter((run) => run.gap > INTEGER_GAP).length;
      return [name, count, meanTime(runs).toFixed(1), slowest.toFixed(1), worstGap(runs), open];
    }),
  );
}

export async function benchFollowers() {
  // V8 optimizes JavaScript and WebAssembly during the first solves, so those are left out for both methods.
  for (let seed = -400; seed < 0; seed++) solveDispatch(paperProblem({ vpp: seed % 8 ? 0 : 2, seed }));
  for (let seed = -3; seed < 0; seed++) solveByPlainOuterApproximation(paperProblem({ vpp: 2, seed }));
  benchSizes();
  benchAgainstPlain();
}
