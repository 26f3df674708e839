import assert from 'node:assert/strict';
import { test } from 'node:test';
import { auditRun } from '../../orchestrator/analysis/audit/audit.js';
import { scoreFinds } from '../../orchestrator/analysis/audit/unnamed/match.js';
import { generateScenario } from '../../orchestrator/input/scenario/generate.js';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { playInProcess } from '../../orchestrator/swarm/in-process.js';
import { readCase } from '../support/scenarios.js';

async function play(document, rounds, mode = 'secure-sum', method = 'probe') {
  const dso = { ...document.dso, method, rounds };
  const scenario = await parseScenario({ ...document, dso, privacy: { mode }, uncertainty: { samples: 2 } });
  const journal = await playInProcess(scenario);
  return { ...auditRun(journal, scenario), scenario, journal };
}

const paper = await play(readCase('paper'), 50);

test("secure sums of the paper's case hide whose turbine is whose, but not the turbines", () => {
  assert.deepEqual(
    paper.unnamed.turbines.map(({ quadraticCost, linearCost }) =>
      [quadraticCost, linearCost].map(Math.round),
    ),
    [
      [150, 500],
      [100, 600],
      [80, 900],
    ],
  );
  assert.equal(paper.unnamed.leak, 1);
  assert.ok(paper.leak < 0.1);
});

test('another truth changes the score and no find', () => {
  const vpps = paper.scenario.vpps.map((vpp) => ({
    ...vpp,
    turbine: { ...vpp.turbine, quadraticCost: 1.02 * vpp.turbine.quadraticCost },
  }));
  const { unnamed } = auditRun(paper.journal, { ...paper.scenario, vpps });
  assert.deepEqual(unnamed.turbines, paper.unnamed.turbines);
  assert.deepEqual([unnamed.leak, unnamed.counts.turbines], [0, { present: 3, trueFinds: 0, falseFinds: 3 }]);
});

test('ten VPPs give away most turbines and some interruptible loads, the same in open mode, and none under noise', async () => {
  const fleet = generateScenario({ vpps: 10, seed: 5 });
  const { unnamed } = await play(fleet, 150);
  assert.ok(unnamed.leak > 0.7, String(unnamed.leak));
  assert.ok(unnamed.counts.interruptibles.trueFinds >= 3);
  assert.equal(unnamed.counts.interruptibles.falseFinds, 0);
  assert.deepEqual((await play(fleet, 150, 'open')).unnamed, unnamed);
  const noisy = (await play(fleet, 150, 'noisy')).unnamed;
  assert.deepEqual([noisy.turbines, noisy.interruptibles, noisy.leak], [[], [], 0]);
});

test('a crowd hides its turbines, and is not mistaken for a few large ones', async () => {
  const { unnamed } = await play(generateScenario({ vpps: 200, seed: 5 }), 18, 'open');
  assert.ok(unnamed.leak < 0.03 && unnamed.counts.turbines.falseFinds <= 1, JSON.stringify(unnamed));
});

test('an ordinary search can give away turbines too', async () => {
  const { unnamed } = await play(generateScenario({ vpps: 3, seed: 3 }), 100, 'secure-sum', 'curves');
  assert.ok(unnamed.counts.turbines.trueFinds > 0);
  assert.equal(unnamed.counts.turbines.falseFinds, 0);
});

test('the matching is the best one, uses each turbine once, and charges for false finds', () => {
  const turbinesAt = (...prices) =>
    prices.map((linearCost) => ({ maxPower: 1, quadraticCost: 5, linearCost }));
  const scenario = { vpps: turbinesAt(100, 101.5).map((turbine) => ({ turbine })) };
  const leakOf = (...prices) =>
    scoreFinds({ turbines: turbinesAt(...prices), interruptibles: [] }, scenario).leak;
  // The first find fits both turbines, and must leave the first turbine to the second find.
  assert.equal(leakOf(100.7, 99.5), 1);
  assert.equal(leakOf(99.5), 1 / 2);
  assert.equal(leakOf(99.5, 99.6), 1 / 3);
  assert.equal(leakOf(), 0);
});
