import { sum, times } from '../../agents/common/numbers.js';
import { createFollower, solveDispatch } from '../../agents/vpp/dispatch.js';
import { generateScenario } from '../../orchestrator/input/scenario/generate.js';
import { pricesInBand } from './followers.js';
import { importReleased, RELEASE } from './release.js';
import { printTable } from './table.js';

/** The requests of a run of ten rounds, from the grid's prices to anywhere in the band. */
const REACHES = times(14, (k) => [0, 0.1, 1][Math.min(k, 1 + (k % 2))]);

/** One host's VPPs, which answer each tariff in turn. The methods take turns too, so that they meet the same machine. */
function playDay(methods, request) {
  const { vpps, grid } = generateScenario(request);
  const dt = request.stepMinutes / 60;
  const hosts = methods.map((method) => vpps.map((plant) => method(plant, dt)));
  return REACHES.map((reach, k) => {
    const tariff = { ...pricesInBand(grid, k, reach), windIncentive: 0 };
    return hosts.map((followers) => {
      const before = process.cpuUsage();
      const replies = followers.map((follower, i) => follower({ plant: vpps[i], tariff, dt }));
      const { user, system } = process.cpuUsage(before);
      return { replies, milliseconds: (user + system) / 1000 };
    });
  });
}

/** In watts. */
function tradeDifference([released, ...others]) {
  const differences = others.flatMap(({ replies }) =>
    replies.map(({ trade }, i) =>
      Math.max(...trade.map((megawatts, t) => Math.abs(megawatts - released.replies[i].trade[t]))),
    ),
  );
  return Math.round(1e6 * Math.max(...differences));
}

export async function benchQp() {
  const released = await importReleased('agents/vpp/dispatch.js');
  const methods = [() => released.solveDispatch, () => solveDispatch, createFollower];
  // V8 optimizes JavaScript and WebAssembly during the first solves, so those are left out for every method.
  playDay(methods, { vpps: 100, seed: 0, stepMinutes: 60 });
  const rows = [60, 15].map((stepMinutes) => {
    const vpps = 2 * stepMinutes;
    const passes = [1, 2, 3, 4].flatMap((seed) => playDay(methods, { vpps, seed, stepMinutes }));
    const solves = passes.length * vpps;
    const [before, ...now] = methods.map((_, m) => sum(passes.map((pass) => pass[m].milliseconds)) / solves);
    return [
      (24 * 60) / stepMinutes,
      solves,
      before.toFixed(2),
      ...now.flatMap((time) => [time.toFixed(3), (before / time).toFixed(1)]),
      Math.max(...passes.map(tradeDifference)),
    ];
  });
  printTable(
    `Processor time of a generated VPP's QP, against ${RELEASE}`,
    [
      'Steps',
      'Solves',
      'Release, ms',
      'Built anew, ms',
      'Ratio',
      'Built once, ms',
      'Ratio',
      'Largest trade difference, W',
    ],
    rows,
  );
}
