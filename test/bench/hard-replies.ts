// HARD_SEEDS=100,101 npm run bench -- hard-replies
import { sum, times } from '../../agents/common/numbers.js';
import { solveDispatch } from '../../agents/vpp/dispatch.js';
import { hardDay, SLOW_CASES, slowCase } from '../support/hard-day.js';
import { importReleased, LATEST_RELEASE } from './release.js';
import { printTable } from './table.js';

const SEEDS = process.env.HARD_SEEDS?.split(',').map(Number) ?? times(8, (k) => 30 + k);
/** Solved first by both versions and not counted, because a run compiles its code only once. */
const WARM_UP_SEEDS = [15, 17, 6];

function measure(solve, problem) {
  const before = process.cpuUsage();
  const { cost, gap } = solve(problem);
  const { user, system } = process.cpuUsage(before);
  return { cost, gap, seconds: (user + system) / 1e6 };
}

function timeCells(released, own) {
  return [released.toFixed(2), own.toFixed(2), (released / own).toFixed(1)];
}

export async function benchHardReplies() {
  const released = await importReleased('agents/vpp/dispatch.js', LATEST_RELEASE);
  const solvers = [released.solveDispatch, solveDispatch];
  for (const solve of solvers) for (const seed of WARM_UP_SEEDS) solve(hardDay(seed));
  const results = [
    ...SLOW_CASES.map((name) => ({ name, problem: slowCase(name) })),
    ...SEEDS.map((seed) => ({ name: `Seed ${seed}`, problem: hardDay(seed) })),
  ].map((entry) => ({ ...entry, both: solvers.map((solve) => measure(solve, entry.problem)) }));
  const totals = solvers.map((_, k) => sum(results.map(({ both }) => both[k].seconds)));
  printTable(
    'Lossy storage beside a data center at negative prices, in processor time',
    [
      ...['Case', 'Steps', 'Tasks', `${LATEST_RELEASE}, s`, 'Now, s', 'Ratio', 'Cost'],
      ...[`Relative to ${LATEST_RELEASE}`, `Gap of ${LATEST_RELEASE}`, 'Gap'],
    ],
    [
      ...results.map(({ name, problem, both: [before, now] }) => [
        name,
        problem.plant.load.length,
        problem.dataCenter.workload.tasks.length,
        ...timeCells(before.seconds, now.seconds),
        now.cost.toPrecision(7),
        ((now.cost - before.cost) / Math.abs(before.cost)).toExponential(1),
        before.gap.toExponential(1),
        now.gap.toExponential(1),
      ]),
      ['All', '', '', ...timeCells(...totals), '', '', '', ''],
    ],
  );
}
