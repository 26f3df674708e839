import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { buildResult } from '../../orchestrator/results/result.js';
import { playInProcess } from '../../orchestrator/swarm/in-process.js';
import {
  childrenOf,
  journalLength,
  newFolder,
  readJson,
  stackelgrid,
  start,
  succeed,
  survivorsOf,
  waitUntil,
  writeTemporary,
} from '../support/cli.js';
import { assertResponse } from '../support/expected.js';
import { caseFile, readCase, smallScenario } from '../support/scenarios.js';

test('result.json has the same bytes whatever --hosts is, and without a swarm', async () => {
  const scenario = smallScenario({ coupling: 'incentive' });
  const expected = JSON.stringify(buildResult(await playInProcess(await parseScenario(scenario)))) + '\n';
  for (const hosts of [1, 3]) {
    const out = newFolder();
    const { stdout, stderr } = await succeed('run', writeTemporary(scenario), '--out', out, '--hosts', hosts);
    assert.equal(readFileSync(join(out, 'result.json'), 'utf8'), expected);
    assert.match(stdout, /DSO revenue[^]*Cost of campus[^]*Wind used/);
    assert.match(
      stderr,
      /^playing small into .*: starting the DSO and 3 VPPs\n(round \d+\/12, best revenue [\d.,]+\n)+$/,
    );
    assert.equal(readFileSync(join(out, 'trades.csv'), 'utf8').trim().split('\n').length, 1 + 3 * 3 * 6);
  }
});

test("evaluate gives the paper case's reference costs", async () => {
  const out = newFolder();
  const response = readCase('expected').paper.responses[1];
  await succeed(
    'evaluate',
    caseFile('paper'),
    '--tariff',
    writeTemporary(response.tariff),
    '--out',
    out,
    '--hosts',
    1,
  );
  assertResponse(readJson(out, 'result.json').evaluated, response, readCase('paper'));
});

test('an earlier run is overwritten only when asked, and other files never', async () => {
  const cwd = newFolder();
  const file = writeTemporary({
    version: 1,
    name: '../a b',
    grid: { buyPrice: 2, sellPrice: 1 },
    dso: { rounds: 1 },
    vpps: [{ id: 'a', load: 1 }],
  });
  for (let run = 0; run < 2; run++) assert.equal((await start(['run', file], { cwd }).ended).code, 0);
  assert.deepEqual(readdirSync(join(cwd, 'runs')), ['a-b-1', 'a-b-2']);

  const out = join(cwd, 'runs', 'a-b-1');
  writeFileSync(join(out, 'notes.txt'), 'mine');
  const refused = await stackelgrid('run', file, '--out', out, '--seed', 2);
  assert.equal(refused.code, 2);
  assert.match(refused.stderr, /already holds .*--force/);
  assert.equal(readJson(out, 'result.json').seed, 1);
  await succeed('run', file, '--out', out, '--seed', 2, '--force');
  assert.equal(readJson(out, 'result.json').seed, 2);
  assert.equal(readFileSync(join(out, 'notes.txt'), 'utf8'), 'mine');
});

test("a user's table that is named like a run's is never replaced", async () => {
  const out = newFolder();
  writeFileSync(join(out, 'prices.csv'), 'mine');
  assert.equal((await stackelgrid('run', '--out', out, '--force')).code, 2);
  assert.equal(readFileSync(join(out, 'prices.csv'), 'utf8'), 'mine');
});

test('a VPP named "config" does not hide the others on a crowded host', async () => {
  const vpps = ['config', ...Array.from({ length: 24 }, (_, i) => `v${i}`)].map((id) => ({ id, load: 1 }));
  const out = newFolder();
  await succeed(
    'run',
    writeTemporary({ ...smallScenario({ rounds: 1 }), vpps }),
    '--out',
    out,
    '--hosts',
    1,
    '--deadline',
    30,
  );
  assert.deepEqual(readJson(out, 'result.json').baseline.purchases, Array(6).fill(25));
});

test('bad input exits with 2 and no stack trace, before anything is made', async () => {
  const out = join(newFolder(), 'out');
  const spoiled = writeTemporary({ ...smallScenario(), seeed: 3 });
  for (const [args, message] of [
    [[spoiled], /did you mean "seed"/],
    [['--rounds', '1.5'], /whole number/],
    [['--nats', 'http://127.0.0.1'], /--nats must be/],
  ]) {
    const { code, stdout, stderr } = await stackelgrid('run', ...args, '--out', out);
    assert.deepEqual([code, stdout, existsSync(out)], [2, '', false]);
    assert.match(stderr, message);
    assert.doesNotMatch(stderr, /\n\s+at /);
  }
});

async function startLongRun(...flags) {
  const out = newFolder();
  const run = start([
    'run',
    writeTemporary(smallScenario({ rounds: 5000 })),
    '--method',
    'paper',
    '--out',
    out,
    ...flags,
  ]);
  await waitUntil('a round is played', () => journalLength(out) > 1);
  return { ...run, swarm: childrenOf(run.child.pid) };
}

test('each party has its own process, and Ctrl-C leaves none', async () => {
  const { child, ended, swarm } = await startLongRun();
  assert.equal(swarm.filter(({ command }) => / agent /.test(command)).length, 5);
  assert.equal(swarm.filter(({ command }) => /nats-server/.test(command)).length, 1);
  child.kill('SIGINT');
  const { code, stderr } = await ended;
  assert.equal(code, 130);
  assert.match(stderr, /interrupted\n.*--resume/);
  await waitUntil('all are gone', () => survivorsOf(swarm).length === 0);
});

test('not even kill -9 leaves a process behind', async () => {
  const { child, swarm } = await startLongRun('--hosts', 1);
  assert.ok(swarm.length >= 4);
  child.kill('SIGKILL');
  await waitUntil('all are gone', () => survivorsOf(swarm).length === 0);
});

test('a dead agent that may not be restarted ends the run with its name', async () => {
  const { ended, swarm } = await startLongRun('--restarts', 0, '--hosts', 1);
  process.kill(swarm.find(({ command }) => command.includes('racks.json')).pid, 'SIGKILL');
  const { code, stderr } = await ended;
  assert.equal(code, 1);
  assert.match(stderr, /error: data center racks died/);
  await waitUntil('all are gone', () => survivorsOf(swarm).length === 0);
});
