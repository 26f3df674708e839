import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { sampleStandardDeviation } from 'simple-statistics';
import { mean } from '../../agents/common/numbers.js';
import { playShading } from '../../orchestrator/analysis/equilibrium/shading.js';
import { parseScenario, playGame, watchFolder } from '../../orchestrator/index.js';
import {
  newFolder,
  readJson,
  stackelgrid,
  start,
  succeed,
  waitUntil,
  writeTemporary,
} from '../support/cli.js';
import { assertClose } from '../support/close.js';
import { assertDescribed, readTable } from '../support/data-package.js';
import { smallScenario } from '../support/scenarios.js';
import { payoffsInProcess } from '../support/shading.js';

const pair = smallScenario({ rounds: 12 });
pair.vpps.pop();
const ids = ['town', 'farm'];

/** A run that shares nothing with the equilibrium's code. */
function playWith(markups, seed, dso = {}) {
  const vpps = pair.vpps.map((vpp) => ({ ...vpp, markup: markups[vpp.id] }));
  return playGame({ ...pair, seed, vpps, dso: { ...pair.dso, ...dso } });
}

test('the equilibrium is one of the enumerated game, and holds on seeds that it never saw', async () => {
  const choices = [0, 0.2, 0.6];
  const { payoffsUnder } = payoffsInProcess(await parseScenario(pair), [1, 2, 3]);
  const game = await playShading({ ids, players: ids, choices }, payoffsUnder);
  /** Plays every profile, and gives for any of them each gain by a change alone, by seed. */
  async function enumerate(seeds) {
    const costs = new Map();
    for (const town of choices)
      for (const farm of choices)
        for (const seed of seeds)
          costs.set(`${town} ${farm} ${seed}`, (await playWith({ town, farm }, seed)).optimized.vpps);
    const costOf = ({ town, farm }, seed, k) => costs.get(`${town} ${farm} ${seed}`)[k].cost;
    return (markups) =>
      ids.flatMap((id, k) =>
        choices.map((other) =>
          seeds.map((seed) => costOf(markups, seed, k) - costOf({ ...markups, [id]: other }, seed, k)),
        ),
      );
  }
  const isClear = (gains) => mean(gains) > (2 * sampleStandardDeviation(gains)) / Math.sqrt(gains.length);
  const mostOf = (changes) => Math.max(...changes.map(mean));
  const [seen, unseen] = [await enumerate([1, 2, 3]), await enumerate([11, 12, 13])];
  const truth = { town: 0, farm: 0 };
  assert.equal(game.converged, true);
  assertClose(game.exploitability, mostOf(seen(game.markups)), 1e-6);
  for (const changesFrom of [seen, unseen]) {
    assert.equal(changesFrom(truth).some(isClear), true);
    assert.equal(changesFrom(game.markups).some(isClear), false);
    assert.ok(mostOf(changesFrom(game.markups)) < 0.1 * mostOf(changesFrom(truth)));
  }
});

test('the command plays each run once, resumes after a kill, and plays a walkAway as a game of its own', async () => {
  const file = writeTemporary({ ...pair, vpps: pair.vpps.map((vpp) => ({ ...vpp, markup: 0.9 })) });
  const command = (out) => [
    'equilibrium',
    file,
    '--markups',
    0.2,
    '--players',
    'farm',
    '--seeds',
    2,
    '--out',
    out,
  ];
  const countOf = ({ stderr }) => stderr.match(/^run \d+,/gm)?.length ?? 0;
  const bytesOf = (out) =>
    ['equilibrium.json', 'equilibrium-runs.json', 'equilibrium.csv', 'runs.csv', 'report.html'].map((name) =>
      readFileSync(join(out, name), 'utf8'),
    );
  const [whole, out] = [newFolder(), newFolder()];
  const first = await succeed(...command(whole));
  assert.equal(countOf(first), 4);
  assert.match(first.stdout, /own markup of town, farm is set aside/);

  const killed = start(command(out));
  await waitUntil('the truth is played', () => killed.output.stderr.includes('the players, in turn'));
  killed.child.kill('SIGKILL');
  await killed.ended;
  assert.match((await stackelgrid('report', out)).stderr, /unfinished equilibrium/);
  const { url, close } = await watchFolder(out);
  const live = await (await fetch(`${url}sections`)).text().finally(close);
  assert.match(live, /The equilibrium[^]*2 of [24]/);
  assert.equal(countOf(await succeed(...command(out), '--resume')), 2);
  assert.deepEqual(bytesOf(out), bytesOf(whole));
  assert.equal((await succeed('report', out)).stdout, first.stdout.replaceAll(whole, out));
  assert.deepEqual(bytesOf(out), bytesOf(whole));
  assert.match((await stackelgrid(...command(out), '--resume', '--rounds', 5)).stderr, /of another game/);

  const announced = await succeed(...command(out), '--resume', '--set', 'dso.walkAway=0.25');
  assert.equal(countOf(announced), 4);
  assert.equal(readdirSync(join(out, 'points')).length, 8);
  const found = readJson(out, 'equilibrium.json');
  assert.deepEqual(found.withoutWalkAway.strategic, readJson(whole, 'equilibrium.json').strategic);
  for (const [game, dso] of [
    [found.withoutWalkAway, {}],
    [found, { walkAway: 0.25 }],
  ])
    for (const [figures, markups] of [
      [game.truthful, {}],
      [game.strategic, game.markups],
    ]) {
      const runs = [await playWith(markups, 1, dso), await playWith(markups, 2, dso)];
      assert.equal(figures.dsoRevenue, mean(runs.map(({ optimized }) => optimized.dsoRevenue)));
      assert.equal(figures.costs.farm, mean(runs.map(({ optimized }) => optimized.vpps[1].cost)));
    }
  assert.deepEqual([found.withoutWalkAway.markups.farm, found.markups.farm], [0.2, 0]);
  assertDescribed(out);
  assert.equal(readTable(out, 'runs.csv').length, 8);
  await succeed('report', join(out, found.runs[0].folder));
});
