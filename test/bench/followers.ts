import { mean, times } from '../../agents/common/numbers.js';
import { randomStream } from '../../agents/common/random.js';
import { solveSchedule } from '../../agents/data-center/schedule.js';
import { INTEGER_GAP } from '../../agents/solver/program/gaps.js';
import { incentivePrice } from '../../agents/vpp/devices/data-center.js';
import { solveDispatch } from '../../agents/vpp/dispatch.js';
import { plantedWorkload } from '../support/planted-workload.js';
import { readCase } from '../support/scenarios.js';
import { COMPANY, summerDay } from '../support/summer-day.js';
import { benchNegativeRun } from './negative-run.js';
import { solveByPlainOuterApproximation } from './plain-outer-approximation.js';
import { importReleased, RELEASE } from './release.js';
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

const missed = (runs) => runs.filter((run) => run.gap > INTEGER_GAP).length;

/** The methods take turns, so that they meet the same machine. Gives each method's runs. */
function measureInTurns(methods, problems) {
  const runs = problems.map((problem) => methods.map((solve) => measure(solve, problem)));
  return methods.map((_, m) => runs.map((turn) => turn[m]));
}

function timesAndRatio(before, now) {
  return [meanTime(before), meanTime(now), meanTime(before) / meanTime(now)].map((value) => value.toFixed(1));
}

function largestDifference(before, now) {
  return Math.max(...now.map(({ cost }, k) => Math.abs(cost / before[k].cost - 1))).toExponential(1);
}

function benchAgainstPlain() {
  // V8 optimizes JavaScript and WebAssembly during the first solves, so those are left out for both methods.
  for (let seed = -100; seed < 0; seed++) solveDispatch(paperProblem({ vpp: 2, seed }));
  for (let seed = -5; seed < 0; seed++) solveByPlainOuterApproximation(paperProblem({ vpp: 2, seed }));
  const rows = Object.entries(TARIFFS).map(([name, reach]) => {
    const problems = times(30, (seed) => paperProblem({ vpp: 2, seed, reach }));
    // Not in turns: V8's helper threads would charge the slow method's leftovers to the quick one.
    const [plain, tuned] = [solveByPlainOuterApproximation, solveDispatch].map((solve) =>
      problems.map((problem) => measure(solve, problem)),
    );
    return [
      `${problems.length}, ${name}`,
      ...timesAndRatio(plain, tuned),
      worstGap(plain),
      worstGap(tuned),
      largestDifference(plain, tuned),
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

async function benchHardReplies() {
  const host = [(await importReleased('agents/vpp/dispatch.js')).solveDispatch, solveDispatch];
  const alone = [(await importReleased('agents/data-center/schedule.js')).solveSchedule, solveSchedule];
  const paper = (seed, perHour = 1) =>
    paperProblem({ vpp: 2, seed, reach: Object.values(TARIFFS)[(seed >> 1) % 2], perHour });
  const joint = (seed, tasks = 10 + (seed % 11)) => ({
    ...paper(seed),
    dataCenter: { workload: plantedWorkload(seed, { tasks, isTight: seed % 3 === 2 }) },
  });
  const incentive = (seed) => {
    const { plant, tariff, dt, dataCenter } = joint(seed);
    return { workload: dataCenter.workload, incentivePrice: incentivePrice(tariff, plant.wind), dt };
  };
  // The release has no vehicles.
  const summer = (seed) => summerDay(seed, { company: COMPANY[seed % 3] });
  // Both warm up on other problems.
  measureInTurns(
    host,
    times(20, (k) => (k % 2 ? paper(100 + k) : summerDay(100 + k, { steps: 24, company: 'solar' }))),
  );
  const cases = [
    ['Lossy storage on a summer day, 96 steps', host, times(12, summer)],
    ['6 tasks, 96 steps', host, times(10, (seed) => paper(seed, 4))],
    ['10 to 20 tasks, `joint`', host, times(33, (seed) => joint(seed))],
    ['10 to 20 tasks, `incentive`', alone, times(33, incentive)],
    ['40 tasks, `joint`', host, times(12, (seed) => joint(seed, 40))],
  ];
  printTable(
    `Processor time of one reply with integers, against ${RELEASE}`,
    [
      'Problem',
      'Replies',
      'Release, ms',
      'Now, ms',
      'Ratio',
      'Slowest now, ms',
      'Worst gap, release',
      'Worst gap now',
      'Gaps above 1e-4, release',
      'Gaps above 1e-4 now',
    ],
    cases.map(([name, methods, problems]) => {
      const both = measureInTurns(methods, problems);
      const slowest = Math.max(...both[1].map((run) => run.milliseconds)).toFixed(0);
      return [
        name,
        problems.length,
        ...timesAndRatio(...both),
        slowest,
        ...both.map(worstGap),
        ...both.map(missed),
      ];
    }),
  );
}

export async function benchFollowers(reference) {
  benchAgainstPlain();
  await benchHardReplies();
  await benchNegativeRun(reference);
}
