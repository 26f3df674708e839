import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { pairedDifference, respondInTurn } from '../../orchestrator/analysis/equilibrium/best-responses.js';
import { largestTraders, playShading } from '../../orchestrator/analysis/equilibrium/shading.js';
import { runEquilibrium } from '../../orchestrator/index.js';
import { summarizeEquilibrium } from '../../orchestrator/report/equilibrium/page.js';
import { newFolder, writeTemporary } from '../support/cli.js';
import { smallScenario } from '../support/scenarios.js';

const costsBy = (costOf) => async (player, profiles) => profiles.map((profile) => costOf(player, profile));

/** The first player wants the second's markup, and the second wants another. */
const pennies = (player, [a, b]) => ((a === b) === (player === 0) ? [1, 1] : [4, 4]);

test('a cycle is reported, with what each player gains where it stopped', async () => {
  const { ending, passes, profile, exploitability, alternatives } = await respondInTurn(
    2,
    [0, 1],
    costsBy(pennies),
  );
  assert.deepEqual([ending, passes, profile, exploitability], ['cycle', 3, [0, 1], 3]);
  assert.deepEqual(
    alternatives.map((own) => own.map(({ gain }) => gain.mean)),
    [
      [0, 3],
      [-3, 0],
    ],
  );
});

test('the limit on passes is reported, unless the last pass reached an equilibrium', async () => {
  const markups = [0, 0.125, 0.25, 0.375, 0.5, 0.625];
  const outbidding = costsBy((player, profile) => [Math.abs(profile[player] - profile[1 - player] - 0.125)]);
  const cut = await respondInTurn(2, markups, outbidding, 2);
  assert.deepEqual([cut.ending, cut.profile, cut.exploitability], ['limit', [0.375, 0.5], 0.25]);
  const whole = await respondInTurn(2, markups, outbidding, 3);
  assert.deepEqual([whole.ending, whole.profile, whole.exploitability], ['equilibrium', [0.625, 0.625], 0]);
});

test('a gain within two standard errors of the paired difference moves nobody, and hides no clear one', async () => {
  assert.deepEqual(pairedDifference([101, 203], [100, 200]), { mean: 2, standardError: 1 });
  const costs = { 0: [100, 200, 300], 0.1: [99, 199, 299], 0.2: [70, 210, 305] };
  const alone = costsBy((_, [markup]) => costs[markup]);
  const noisy = await respondInTurn(1, [0, 0.2], alone);
  assert.deepEqual([noisy.ending, noisy.profile, noisy.exploitability], ['equilibrium', [0], 5]);
  assert.deepEqual((await respondInTurn(1, [0, 0.1, 0.2], alone)).profile, [0.1]);
});

test('the default players are the five with the largest baseline trades', () => {
  assert.deepEqual(largestTraders([...'abcdefg'], { traded: [1, 7, 3, 3, 0, 9, 4] }), [...'fbgcd']);
});

/** Each markup of 1 costs the DSO 30 of its gain of 40. */
async function summaryOf(costOf, seeds, change = {}) {
  const ids = ['a', 'b'];
  const game = await playShading({ ids, players: ids, choices: [0, 1] }, async (list) =>
    list.map(({ a = 0, b = 0 }) =>
      seeds.map((_, k) => ({
        baseline: { figures: { dsoRevenue: 100 }, costs: [9, 9] },
        optimized: {
          figures: { dsoRevenue: 140 - 30 * (a + b) },
          costs: [0, 1].map((player) => costOf(player, [a, b])[k]),
        },
      })),
    ),
  );
  const heading = {
    scenario: 's',
    currency: 'EUR',
    objective: 'dayAhead',
    choices: [0, 1],
    notes: [],
    runs: [],
  };
  return { game, text: summarizeEquilibrium({ ...heading, seeds, ...game, ...change }) };
}

test('the summary claims no equilibrium after a cycle, and no certainty from one seed', async () => {
  const cycle = await summaryOf(pennies, [1, 2]);
  assert.equal(cycle.game.converged, false);
  assert.match(cycle.text, /No equilibrium was found, .* cycle.* keeps 25.0% of its gain/);
  assert.match(cycle.text, /standard errors are 0 and say nothing/);
  const { text } = await summaryOf((player, profile) => [5 - profile[player]], [1]);
  assert.match(text, /On one seed, 2 VPPs shade .* gain of 40.00 EUR becomes a loss of 20.00/);
  assert.match(text, /One seed gives no standard error/);
  assert.match(text, /--set dso.walkAway=/);
  assert.doesNotMatch(text, /±/);
});

test('under another objective the answer is in its figure, from the runs of that game alone', async () => {
  const run = (markups, peak, walkAway) => ({
    markups,
    walkAway,
    baseline: { peak: 10 },
    optimized: { peak },
  });
  const both = { a: 1, b: 1 };
  const runs = [run({}, 6), run({}, 7), run({ a: 1 }, 1), run(both, 8), run(both, 9), run(both, 2, 0.1)];
  const costOf = (player, profile) => [5 - profile[player], 5 - profile[player]];
  const { text } = await summaryOf(costOf, [1, 2], { objective: 'peak', runs });
  assert.match(
    text,
    /2 VPPs shade .* lowers the fleet's peak by 1.50 MW .* truthful replies it lowers .* by 3.50 MW/,
  );
});

test('what cannot be played is refused by name, before a folder is made', async () => {
  const scenario = smallScenario();
  const file = writeTemporary(scenario);
  const withGuest = writeTemporary({
    ...scenario,
    vpps: [...scenario.vpps, { id: 'guest', external: true }],
  });
  const out = join(newFolder(), 'out');
  for (const [options, message, given = file] of [
    [{ markups: [0, 1.5] }, /--markups has 1.5/],
    [{ markups: [NaN] }, /--markups has NaN/],
    [{ markups: [0] }, /a markup above 0/],
    [{ players: ['farn'] }, /"farn".* Did you mean farm/],
    [{ players: [] }, /names nobody/],
    [{ players: ['farm', 'farm'] }, /farm twice/],
    [{ players: ['guest'] }, /external VPP guest/, withGuest],
    [{ bound: true }, /--bound/],
    [{ seeds: 0 }, /seeds must be/],
    [{ seeds: 5000 }, /20000 runs/],
    [{ jobs: 0 }, /jobs must be/],
    [{ searchTo: '2024-05-01' }, /--search-to needs dso.sheet/],
  ])
    await assert.rejects(runEquilibrium(given, { markups: [0.1], out, ...options }), {
      name: 'InputError',
      message,
    });
  assert.equal(existsSync(out), false);
});
