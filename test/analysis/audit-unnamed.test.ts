import assert from 'node:assert/strict';
import { test } from 'node:test';
import { randomStream, standardNormal } from '../../agents/common/random.js';
import { auditRun } from '../../orchestrator/analysis/audit/audit.js';
import { seenTotals } from '../../orchestrator/analysis/audit/seen-totals.js';
import { curvesOf } from '../../orchestrator/analysis/audit/unnamed/lines.js';
import { scoreFinds } from '../../orchestrator/analysis/audit/unnamed/match.js';
import { separateDevices } from '../../orchestrator/analysis/audit/unnamed/separate.js';
import { generateScenario } from '../../orchestrator/input/scenario/generate.js';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { summarizeAudit } from '../../orchestrator/report/audit/tables.js';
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
  assert.deepEqual([noisy.turbines, noisy.quadraticCosts, noisy.interruptibles, noisy.leak], [[], [], [], 0]);
});

test('a crowd hides its turbines, and is not mistaken for a few large ones', async () => {
  const { unnamed } = await play(generateScenario({ vpps: 200, seed: 5 }), 18, 'open');
  assert.ok(unnamed.leak < 0.03 && unnamed.counts.turbines.falseFinds <= 1, JSON.stringify(unnamed));
});

const convex = await play(readCase('convex'), 150, 'secure-sum', 'curves');

test("the totals of an ordinary search give the quadraticCost of two of convex's turbines", () => {
  const { turbines, quadraticCosts, leak } = convex.unnamed;
  const found = [...turbines.map(({ quadraticCost }) => quadraticCost), ...quadraticCosts];
  assert.deepEqual(found.map((cost) => cost.toFixed(1)).sort(), ['100.0', '150.0']);
  assert.ok(leak >= 1 / 3);
  assert.match(
    summarizeAudit(convex),
    /quadraticCost, to 0\.1%, of \d of \d other turbines[^]*0% is no proof of privacy/,
  );
});

test('crossings that repeat from step to step give both costs of turbines among ten VPPs', async () => {
  const { counts } = (await play(generateScenario({ vpps: 10, seed: 1 }), 150, 'secure-sum', 'curves'))
    .unnamed;
  assert.ok(counts.turbines.trueFinds > 0, JSON.stringify(counts));
  assert.equal(counts.turbines.falseFinds + counts.quadraticCosts.falseFinds, 0);
});

test("the paper's search draws lines too, which in open mode name the owner", async () => {
  const { unnamed, vpps } = await play(generateScenario({ vpps: 3, seed: 1 }), 60, 'open', 'paper');
  assert.equal(unnamed.counts.turbines.trueFinds, 1);
  for (const { estimate, truth } of [vpps[0].findings.quadraticCost, vpps[0].findings.linearCost])
    assert.ok(Math.abs(estimate - truth) < 1e-3 * truth, `${estimate} is not ${truth}`);
});

test('the lines that storage draws are not taken for turbines', async () => {
  const document = readCase('convex');
  const vpps = document.vpps.map((vpp) => ({ ...vpp, turbine: undefined }));
  const { unnamed, journal } = await play({ ...document, vpps }, 60, 'secure-sum', 'curves');
  const lines = curvesOf(seenTotals(journal.game, journal.exchanges).rounds, 3e-6).flatMap(
    (curve) => curve.lines,
  );
  assert.ok(lines.some(({ from, to }) => to.supply - from.supply > 0.01));
  assert.deepEqual([unnamed.turbines, unnamed.quadraticCosts], [[], []]);
});

test('a kilowatt of noise hides the lines of an ordinary search', () => {
  const random = randomStream('noise on totals');
  const blur = (totals) => totals.map((total) => total + 1e-3 * standardNormal(random));
  const rounds = seenTotals(convex.journal.game, convex.journal.exchanges).rounds.map((round) => ({
    ...round,
    purchases: blur(round.purchases),
    sales: blur(round.sales),
  }));
  const { leak, turbines, quadraticCosts } = scoreFinds(
    separateDevices({ rounds, noise: Math.SQRT2 * 1e-3 }, 3),
    convex.scenario,
  );
  assert.deepEqual([leak, turbines], [0, []]);
  // Within the noise a bent curve can pass for a line.
  assert.ok(quadraticCosts.length <= 1);
});

test('the matching is the best one, uses each turbine once, and charges for false finds', () => {
  const turbinesAt = (...prices) =>
    prices.map((linearCost) => ({ maxPower: 1, quadraticCost: 5, linearCost }));
  const scenario = { vpps: turbinesAt(100, 101.5).map((turbine) => ({ turbine })) };
  const leakOf = (...prices) =>
    scoreFinds({ turbines: turbinesAt(...prices), quadraticCosts: [], interruptibles: [] }, scenario).leak;
  // The first find fits both turbines, and must leave the first turbine to the second find.
  assert.equal(leakOf(100.7, 99.5), 1);
  assert.equal(leakOf(99.5), 1 / 2);
  assert.equal(leakOf(99.5, 99.6), 1 / 3);
  assert.equal(leakOf(), 0);
});

test('a quadraticCost alone counts half, must be right to 0.1%, and counts no turbine twice', () => {
  const [first, second] = [5, 8].map((quadraticCost) => ({ maxPower: 1, quadraticCost, linearCost: 50 }));
  const scenario = { vpps: [{ turbine: first }, { turbine: second }] };
  const leakOf = (turbines, quadraticCosts) =>
    scoreFinds({ turbines, quadraticCosts, interruptibles: [] }, scenario).leak;
  assert.equal(leakOf([], [8.004]), 1 / 4);
  assert.equal(leakOf([], [8.04]), 0);
  assert.equal(leakOf([first], [8]), 3 / 4);
  assert.equal(leakOf([first], [5]), 1 / 2.5);
});
