import assert from 'node:assert/strict';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { times } from '../../agents/common/numbers.js';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { playGame } from '../../orchestrator/workflows/library.js';
import { runBacktest } from '../../orchestrator/workflows/run.js';
import { recordTraffic, startBroker } from '../support/broker.js';
import {
  newFolder,
  readJson,
  ROOT,
  start,
  startProgram,
  succeed,
  waitUntil,
  writeTemporary,
} from '../support/cli.js';
import { assertClose } from '../support/close.js';
import { deploy, freePort, startMachine } from '../support/deployment.js';
import { matpowerFile, smallOnFeeder } from '../support/feeders.js';

for (const mode of ['open', 'secure-sum']) {
  const document = { ...smallOnFeeder({ rounds: 4 }), privacy: { mode } };
  const expected = JSON.parse(JSON.stringify(await playGame(await parseScenario(document))));

  test(`a swarm on a feeder in ${mode} mode resumes to the same result, before and after its limits are fixed`, async (t) => {
    const { url } = await startBroker(t);
    const { traffic } = await recordTraffic(t, url);
    const out = newFolder();
    const args = ['run', writeTemporary(document), '--out', out, '--hosts', 1, '--nats', url];
    await succeed(...args);
    const lines = readFileSync(join(out, 'rounds.jsonl'), 'utf8').split('\n');
    for (const kept of [2, expected.network.exchanges + 2]) {
      writeFileSync(join(out, 'rounds.jsonl'), lines.slice(0, kept + 1).join('\n'));
      await succeed(...args, '--resume');
      assert.deepEqual(readJson(out, 'result.json'), expected);
    }
    assert.equal(readFileSync(join(out, 'limits.csv'), 'utf8').split('\n').length, 2 + 3 * 6);
    const personal = traffic.filter(({ text }) => /minTrade|surcharge/.test(text));
    assert.equal(personal.length > 0, mode === 'open');
    assert.ok(personal.every(({ subject }) => subject.includes('.market.to.')));
  });

  test(`a deployment on a feeder in ${mode} mode gives that result too`, async (t) => {
    const folder = await deploy(document, '--hosts', 1, '--nats', `127.0.0.1:${await freePort()}`);
    const [, ...agents] = await Promise.all(
      ['broker', 'dso', 'vpps-1', 'data-center-racks'].map((name) => startMachine(t, folder, name)),
    );
    for (const { ended } of agents) assert.equal((await ended).code, 0);
    assert.equal(
      readJson(folder, 'dso', 'out', 'result.json').optimized.network !== undefined,
      mode === 'open',
    );
    const merged = join(newFolder(), 'merged');
    await succeed('report', join(folder, 'dso', 'out'), '--private', folder, '--out', merged);
    assert.deepEqual(readJson(merged, 'result.json'), expected);
  });
}

test('the Python example answers surcharges and keeps its limits', async () => {
  const file = matpowerFile([[2, 0, 0]], [[1, 2, 1e-6, 1e-6, 1.5]]);
  const grid = { buyPrice: [40, 90], sellPrice: [10, 70] };
  const out = newFolder();
  const run = start([
    'run',
    writeTemporary({
      version: 1,
      grid,
      dso: { rounds: 3 },
      network: { file },
      vpps: [{ id: 'guest', external: true, bus: 2 }],
    }),
    '--out',
    out,
  ]);
  const seat = join(out, 'seats', 'guest.json');
  await waitUntil('the seat is offered', () => existsSync(seat));
  await startProgram('python3', [join(ROOT, 'examples', 'external_vpp.py'), seat]).ended;
  assert.equal((await run.ended).code, 0);
  const { unlimited, baseline, network } = readJson(out, 'result.json');
  assert.deepEqual([unlimited.vpps[0].trade, baseline.network.violatedSteps], [[2, -1], 0]);
  assertClose(baseline.vpps[0].trade[0], 1.5, 2e-3);
  assertClose(network.congestionPrices[0][0], 20, 0.2);
});

test("a backtest finds each day's limits, with the load's scale from a table", async () => {
  const { vpps, network } = smallOnFeeder();
  const file = writeTemporary({
    version: 1,
    timeZone: 'UTC',
    grid: { buyPrice: 50, sellPrice: 20 },
    dso: { rounds: 2 },
    network: { ...network, loadScale: { file: 'scale.csv' } },
    vpps: [{ ...vpps[0], load: 4 }],
  });
  const rows = times(
    48,
    (hour) => `${new Date(Date.UTC(2024, 0, 1, hour)).toISOString()},${hour < 24 ? 50 : 200}\n`,
  );
  writeFileSync(join(dirname(file), 'scale.csv'), `time,scale [%]\n${rows.join('')}`);
  const out = newFolder();
  const { days, totals } = await runBacktest(file, { from: '2024-01-01', to: '2024-01-02', out });
  const [light, heavy] = days.map(
    ({ date }) => readJson(out, date, 'result.json').network.limits[0].maxTrade[0],
  );
  assert.ok(heavy < light - 0.2 && totals.optimized.violatedSteps === 0);
});
