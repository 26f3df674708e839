import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { loadScenario } from '../../orchestrator/input/scenario/load.js';
import { readRunJournal } from '../../orchestrator/results/record.js';
import { playInProcess } from '../../orchestrator/swarm/in-process.js';
import { runSwarm } from '../../orchestrator/workflows/run.js';
import { journalLength, readJson, readText, succeed } from '../support/cli.js';
import { assertClose } from '../support/close.js';
import { freePort, startMachine } from '../support/deployment.js';
import { assertRewritten, copyOfSaved, savedPath } from '../support/saved.js';

for (const mode of ['open', 'secure-sum', 'noisy']) {
  test(`an interrupted ${mode} run resumes where it stopped`, async () => {
    const out = copyOfSaved(`version-1-interrupted-${mode}`);
    const played = readText(out, 'rounds.jsonl');
    await succeed('run', join(out, 'scenario.json'), '--out', out, '--resume', '--hosts', 1);
    assert.ok(readText(out, 'rounds.jsonl').startsWith(played));
    assert.equal(journalLength(out), 1 + (mode === 'noisy' ? 8 : 14) + 2);
    assert.ok(readJson(out, 'result.json').optimized.vpps.every(({ cost }) => Number.isFinite(cost)));
  });

  test(`a deployment in ${mode} mode runs by its own scripts`, async (t) => {
    const folder = copyOfSaved(`version-1-deployment-${mode}`);
    const port = await freePort();
    await startMachine(t, folder, 'broker', [], ['-p', port]);
    const agents = ['dso', 'vpps-1', 'data-center-racks'].map((name) =>
      startMachine(t, folder, name, [], ['--nats', `127.0.0.1:${port}`]),
    );
    for (const agent of agents) {
      const { code, stderr } = await (await agent).ended;
      assert.equal(code, 0, stderr);
    }
    const merged = join(folder, '..', 'merged');
    await succeed('report', join(folder, 'dso', 'out'), '--private', folder, '--out', merged);
    // These are solved afresh, so only whole watts can be equal to the last bit.
    const wattsOf = ({ baseline, incentiveOnly }) =>
      [baseline, incentiveOnly].map(({ dsoRevenue, vpps }) => [dsoRevenue, vpps.map(({ trade }) => trade)]);
    assert.deepEqual(
      wattsOf(readJson(merged, 'result.json')),
      wattsOf(readJson(savedPath('version-1', 'result.json'))),
    );
  });
}

test('a backtest opens, and plays a lost day again', async () => {
  const out = copyOfSaved('version-1-backtest');
  await succeed('report', out);
  assertRewritten('version-1-backtest', out);
  rmSync(join(out, '2024-03-31'), { recursive: true });
  const period = ['--from', '2024-03-30', '--to', '2024-03-31'];
  await succeed('run', join(out, 'scenario.json'), ...period, '--out', out, '--resume', '--hosts', 1);
  const { totals } = readJson(savedPath('version-1-backtest', 'summary.json'));
  assertClose(readJson(out, 'summary.json').totals.baseline.vppCost, totals.baseline.vppCost, 1e-6);
  assert.equal(readJson(out, 'summary.json').totals.baseline.meanRevenue, totals.baseline.meanRevenue);
});

for (const [name, heading] of [
  ['version-1-secure-sum', /What the DSO can infer/],
  ['version-1-bound', /How close to the optimum/],
]) {
  test(`${name} is reported with its analysis and its tables`, async () => {
    const out = copyOfSaved(name);
    await succeed('report', out);
    assertRewritten(name, out);
    assert.match(readText(out, 'report.html'), heading);
  });
}

test('a journal resumes even where the search would now ask for other tariffs than it holds', async () => {
  const out = copyOfSaved('version-1-interrupted-open');
  const scenario = await loadScenario(join(out, 'scenario.json'));
  const tariffsOf = ({ exchanges }) => exchanges.slice(0, 9).map(({ sent }) => sent.tariff);
  const saved = tariffsOf(readRunJournal(out));
  assert.notDeepEqual(tariffsOf(await playInProcess(scenario)), saved);
  await runSwarm(scenario, { out, resume: true, hosts: 1 });
  assert.deepEqual(tariffsOf(readRunJournal(out)), saved);
});
