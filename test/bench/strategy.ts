import assert from 'node:assert/strict';
import { sum } from '../../agents/common/numbers.js';
import { largestTraders, playShading } from '../../orchestrator/analysis/equilibrium/shading.js';
import { generateScenario, loadScenario, parseScenario } from '../../orchestrator/index.js';
import { formatAmount, formatShare } from '../../orchestrator/results/amounts.js';
import { newFolder, readJson, start } from '../support/cli.js';
import { caseFile } from '../support/scenarios.js';
import { payoffsInProcess } from '../support/shading.js';
import { printTable, timed } from './table.js';

const CHOICES = [0, 0.05, 0.1, 0.2];
const SEEDS = [1, 2, 3];
const SHARES = [undefined, 0, 0.05, 0.1];
/** VPPs, the generator's seed, and how many may shade. */
const FLEETS = [
  [3, 1, 3],
  [3, 2, 3],
  [3, 3, 3],
  [10, 1, 5],
  [10, 2, 5],
  [100, 1, 3],
  [100, 2, 3],
];

export async function benchEquilibrium() {
  const out = newFolder();
  const flags = ['--markups', CHOICES.join(), '--seeds', SEEDS.length, '--rounds', 40, '--out', out];
  const { milliseconds } = await timed(async () => {
    const { code, stderr } = await start(['equilibrium', caseFile('convex'), ...flags], { timeout: 0 }).ended;
    assert.equal(code, 0, stderr);
  });
  const { runs, ending } = readJson(out, 'equilibrium.json');
  printTable(
    '`equilibrium` on `convex`: four markups, three seeds, 40 rounds',
    ['Runs', 'Ending', 'Seconds'],
    [[runs.length, ending, (milliseconds / 1000).toFixed(0)]],
  );
}

/** On one day and under the objective dayAhead, a walkAway only chooses between a run's best round and the baseline. */
function walkingAway(run, share) {
  const [kept, best] = [run.baseline, run.optimized].map(({ figures }) => figures.dsoRevenue);
  return best < kept + share * Math.abs(kept) ? { ...run, optimized: run.baseline } : run;
}

/** Compares that shortcut with real runs, of which the DSO must leave one and keep one. */
async function checkShortcut(scenario) {
  const list = [{}, { vpp3: 0.2 }];
  const plain = await payoffsInProcess(scenario, [1]).payoffsUnder(list);
  const real = await payoffsInProcess(scenario, [1], 0.05).payoffsUnder(list);
  const derived = plain.map(([run]) => walkingAway(run, 0.05));
  assert.deepEqual(
    derived.map(({ optimized, baseline }) => optimized === baseline),
    [false, true],
  );
  const essence = ({ optimized }) => [optimized.figures.dsoRevenue, optimized.costs];
  assert.deepEqual(derived.map(essence), real.flat().map(essence));
}

const withError = ({ mean, standardError }) => `${formatAmount(mean)} ± ${formatAmount(2 * standardError)}`;

async function printFindings(scenario, count) {
  const { payoffsUnder, played } = payoffsInProcess(scenario, SEEDS);
  const ids = scenario.vpps.map(({ id }) => id);
  const [[truthful]] = await payoffsUnder([{}]);
  const players = largestTraders(ids, truthful, count);
  const rows = [];
  for (const share of SHARES) {
    const game = await playShading({ ids, players, choices: CHOICES }, async (list) =>
      (await payoffsUnder(list)).map((runs) =>
        runs.map((run) => (share === undefined ? run : walkingAway(run, share))),
      ),
    );
    const ownGains = game.players.map(({ id, alternatives }) =>
      withError(alternatives.find(({ markup }) => markup === game.markups[id]).gainOverTruth),
    );
    rows.push([
      share ?? 'none',
      game.ending,
      players.map((id) => game.markups[id]).join(', '),
      ownGains.join(', '),
      formatAmount(game.exploitability),
      withError(game.dsoGain.truthful),
      withError(game.dsoGain.strategic),
      formatShare(game.dsoGain.strategic.mean / game.dsoGain.truthful.mean),
    ]);
  }
  const shares = players.map((id) => formatShare(truthful.traded[ids.indexOf(id)] / sum(truthful.traded)));
  printTable(
    `${scenario.name}: ${played.size * SEEDS.length} runs. The baseline earns ${formatAmount(truthful.baseline.figures.dsoRevenue)}, and ${players.join(', ')} trade ${shares.join(', ')} of its energy`,
    [
      '`walkAway`',
      'Ending',
      'Markups',
      'Own gains',
      'Exploitability',
      "DSO's gain, truthful",
      'Shaded',
      'Left',
    ],
    rows,
  );
}

const quick = (scenario) => ({
  ...scenario,
  dso: { ...scenario.dso, rounds: 40 },
  uncertainty: { ...scenario.uncertainty, samples: 1 },
});

export async function benchStrategy() {
  const paper = quick(await loadScenario(caseFile('paper')));
  await checkShortcut(paper);
  await printFindings(paper, 3);
  for (const [vpps, seed, players] of FLEETS)
    await printFindings(quick(await parseScenario(generateScenario({ vpps, seed }))), players);
}
