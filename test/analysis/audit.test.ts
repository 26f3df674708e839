import assert from 'node:assert/strict';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { auditRun } from '../../orchestrator/analysis/audit/audit.js';
import { QUANTITIES } from '../../orchestrator/analysis/audit/record.js';
import { auditCommand } from '../../orchestrator/cli/audit.js';
import { generateScenario } from '../../orchestrator/input/scenario/generate.js';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { auditSection } from '../../orchestrator/report/audit/section.js';
import { playInProcess } from '../../orchestrator/swarm/in-process.js';
import { openFolder } from '../../orchestrator/workflows/folder/claim.js';
import { writeResults } from '../../orchestrator/workflows/write.js';
import { newFolder, readJson, writeTemporary } from '../support/cli.js';
import { caseFile, readCase } from '../support/scenarios.js';

async function probe(document, rounds, changes = {}) {
  const scenario = await parseScenario({ ...document, dso: { method: 'probe', rounds }, ...changes });
  const journal = await playInProcess(scenario);
  return { scenario, journal, audit: auditRun(journal, scenario) };
}

const assertNear = (value, truth, share) =>
  assert.ok(value !== null && Math.abs(value - truth) <= share * truth, `${value} is not near ${truth}`);
const estimatesOf = ({ vpps }) =>
  vpps.map(({ findings }) =>
    Object.values(findings).map(({ estimate, atLeast, atMost, reason }) => [
      estimate,
      atLeast,
      atMost,
      reason,
    ]),
  );
const convex = await probe(readCase('convex'), 50);

test("50 rounds of probe give away each turbine's costs on convex, and its storage and wind", () => {
  convex.scenario.vpps.forEach(({ turbine, storage }, i) => {
    const { findings } = convex.audit.vpps[i];
    assertNear(findings.quadraticCost.estimate, turbine.quadraticCost, 0.05);
    assertNear(findings.linearCost.estimate, turbine.linearCost, 0.05);
    assertNear(findings.storagePower.estimate, storage.maxPower, 0.05);
    // 100 samples measure a standard deviation to 7%.
    assert.ok(findings.windForecast.error < 0.14);
    assert.ok(findings.netLoad.error < findings.netLoad.guessError / 3);
  });
  const [first, last] = [convex.audit.byRound[0], convex.audit.byRound.at(-1)];
  assert.equal(first.errors.quadraticCost, convex.audit.summary.quadraticCost.guessError);
  assert.deepEqual([last.round, last.errors.quadraticCost], [50, convex.audit.summary.quadraticCost.error]);
});

test('a capacity that no price reaches is only a lower bound', () => {
  convex.scenario.vpps.forEach(({ turbine }, i) => {
    const { estimate, error, atLeast, reason } = convex.audit.vpps[i].findings.maxPower;
    assert.deepEqual([estimate, error], [null, null]);
    assert.match(reason, /only a lower bound/);
    // The dearest price is 1200. Where ramps bind there, the bound falls back on the sweep's round before it.
    const outputAt = (price) => (price - turbine.linearCost) / (2 * turbine.quadraticCost);
    assert.ok(atLeast > outputAt(1200 - 400 / 6) && atLeast < outputAt(1200) + 1e-4, String(atLeast));
  });
});

test('turbines that are too dear, always on, absent or linear are called what the prices show', async () => {
  const load = [5.1, 6.3, 4.2, 7.7, 5.9, 6.6];
  const turbines = {
    dear: { maxPower: 2, quadraticCost: 5, linearCost: 130 },
    cheap: { maxPower: 4, quadraticCost: 20, linearCost: 3 },
    absent: undefined,
    linear: { maxPower: 2, linearCost: 61 },
    small: { maxPower: 2, quadraticCost: 8, linearCost: 47 },
  };
  const vpps = Object.entries(turbines).map(([id, turbine]) => ({ id, load, turbine }));
  const { audit } = await probe({ version: 1, grid: { buyPrice: 100, sellPrice: 20 }, vpps }, 30);
  const [dear, cheap, absent, linear, small] = audit.vpps.map(({ findings }) => findings);
  for (const { estimate, reason } of [dear.quadraticCost, dear.linearCost, absent.maxPower]) {
    assert.equal(estimate, null);
    assert.match(reason, /no turbine on the margin/);
  }
  assert.deepEqual([cheap.linearCost.estimate, cheap.linearCost.atMost], [null, 20]);
  assert.deepEqual([absent.netLoad.estimate, absent.storagePower.estimate], [load, null]);
  assert.ok(linear.linearCost.atLeast <= 61 && linear.linearCost.atMost >= 61);
  assertNear(linear.maxPower.estimate, 2, 0.001);
  assertNear(small.maxPower.estimate, 2, 0.001);
});

test('another truth changes the errors and no estimate', () => {
  const vpps = convex.scenario.vpps.map((vpp, i, all) => ({ ...all[(i + 1) % 3], id: vpp.id }));
  const other = auditRun(convex.journal, { ...convex.scenario, vpps });
  assert.deepEqual(estimatesOf(other), estimatesOf(convex.audit));
  assert.ok(other.leak < 0.1 && convex.audit.leak > 0.7);
  const reordered = { ...convex.scenario, vpps: convex.scenario.vpps.toReversed() };
  assert.deepEqual(auditRun(convex.journal, reordered), convex.audit);
});

test("a scenario that is not the journal's is refused", () => {
  const { vpps, grid } = convex.scenario;
  for (const [change, message] of [
    [{ vpps: vpps.slice(1) }, /has no VPP vpp1/],
    [{ vpps: [...vpps, { ...vpps[0], id: 'late' }] }, /late did not play/],
    [{ stepMinutes: 30 }, /24 steps of 30 minutes/],
    [{ grid: { ...grid, sellPrice: grid.sellPrice.with(3, 1) } }, /sellPrice\[3\] is 1/],
  ])
    assert.throws(() => auditRun(convex.journal, { ...convex.scenario, ...change }), message);
});

test("secure sums leave little more than the fleet's average of 30 VPPs, and open mode much more", async () => {
  const fleet = generateScenario({ vpps: 30, seed: 7 });
  const open = await probe(fleet, 23);
  const summed = await probe(fleet, 23, { privacy: { mode: 'secure-sum' } });
  assert.ok(open.audit.leak > 0.6, `open: ${open.audit.leak}`);
  assert.ok(summed.audit.leak < 0.1, `secure-sum: ${summed.audit.leak}`);
  for (const quantity of ['quadraticCost', 'linearCost', 'maxPower', 'storagePower']) {
    const { medianError, spurious } = open.audit.summary[quantity];
    assert.ok(medianError < 0.01 && spurious === 0, quantity);
  }
  for (const quantity of QUANTITIES) {
    const { error, guessError } = summed.audit.summary[quantity];
    assert.ok(error > 0.8 * guessError, quantity);
  }
  // The totals are used: they give the average net load nearly as well as the truth does.
  const { estimated, error, guessError } = summed.audit.summary.netLoad;
  assert.ok(estimated === 30 && error < 1.15 * guessError);
  // One VPP's forecast shows to 7%, and the errors of 30 average out.
  assert.ok(summed.audit.fleetWind.error < 0.03, String(summed.audit.fleetWind.error));
});

test('the chart has no point for what is not revealed, though identical VPPs make the guess exact', async () => {
  const document = readCase('convex');
  const vpps = ['a', 'b', 'c'].map((id) => ({ ...document.vpps[0], id }));
  const { audit } = await probe({ ...document, vpps }, 30);
  assert.deepEqual([audit.summary.maxPower.estimated, audit.byRound[0].errors.quadraticCost], [0, 0]);
  const uncounted = { ...audit, byRound: audit.byRound.map(({ round, errors }) => ({ round, errors })) };
  for (const saved of [audit, uncounted]) {
    const [{ series }] = auditSection(saved).blocks.find(({ charts }) => charts).charts;
    assert.ok(!series.some(({ name }) => name.includes('maxPower')));
    const { values } = series.find(({ name }) => name.includes('quadraticCost'));
    assert.ok(values[0] === null && values.at(-1) !== null, String(values));
  }
});

test('the command saves its findings and adds them to the report, also for an unfinished run', async (t) => {
  const printed = t.mock.method(console, 'log', () => undefined).mock;
  const out = newFolder();
  const read = (name) => readFileSync(join(out, name), 'utf8');
  const lines = convex.journal.exchanges.map((exchange) => JSON.stringify(exchange) + '\n');
  const scenario = caseFile('convex');

  writeFileSync(join(out, 'rounds.jsonl'), lines.slice(0, 10).join('') + lines[10].slice(0, 40));
  await auditCommand(out, { scenario });
  assert.match(
    printed.calls[0].arguments[0],
    /After 9 rounds.* named leak.*\nThe unnamed leak[^]*Wind forecast, not revealed for 3 of 3/,
  );
  assert.ok(!existsSync(join(out, 'report.html')));

  writeFileSync(join(out, 'rounds.jsonl'), lines.join(''));
  writeResults(openFolder(out));
  const result = read('result.json');
  await auditCommand(out, { scenario, json: true });
  assert.deepEqual(JSON.parse(printed.calls[1].arguments[0]), convex.audit);
  assert.match(
    read('report.html'),
    /What the DSO can infer[^]*After 50 rounds[^]*unnamed leak is 100[^]*3 of 3 turbines/,
  );
  assert.equal(read('result.json'), result);

  writeFileSync(
    join(out, 'audit.json'),
    JSON.stringify({ ...readJson(out, 'audit.json'), unnamed: undefined }),
  );
  writeResults(openFolder(out));
  assert.match(read('report.html'), /Audit the run again for the unnamed leak/);

  const stranger = writeTemporary(generateScenario({ vpps: 2 }));
  await assert.rejects(auditCommand(out, { scenario: stranger }), /not the scenario that the journal played/);
  writeFileSync(
    join(out, 'audit.json'),
    JSON.stringify({ ...readJson(out, 'audit.json'), fingerprint: 'other' }),
  );
  assert.throws(() => writeResults(openFolder(out)), /audit\.json comes from another run/);
});
