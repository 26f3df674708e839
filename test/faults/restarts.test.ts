import assert from 'node:assert/strict';
import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import {
  childrenOf,
  newFolder,
  stackelgrid,
  start,
  succeed,
  survivorsOf,
  waitUntil,
  writeTemporary,
} from '../support/cli.js';
import { smallScenario } from '../support/scenarios.js';
import { assertUndisturbed, waitForRounds } from '../support/undisturbed.js';

const scenario = smallScenario({ rounds: 100, method: 'paper' });
const file = writeTemporary(scenario);

test('a killed VPP, data center, broker and DSO are restarted, and the result is the same', async () => {
  const out = newFolder();
  const { child, ended } = start(['run', file, '--out', out, '--hosts', 1]);
  for (const victim of ['agent vpp', 'agent data-center', 'nats.conf', 'agent dso']) {
    await waitForRounds(out);
    process.kill(childrenOf(child.pid).find(({ command }) => command.includes(victim)).pid, 'SIGKILL');
  }
  const { code, stderr } = await ended;
  assert.equal(code, 0, stderr);
  assert.equal(stderr.match(/died \(SIGKILL\); restarting it/g).length, 4);
  await assertUndisturbed(out, scenario);
});

test("--resume continues after kill -9 in the middle of a line, and refuses another game's journal", async () => {
  const out = newFolder();
  const { child } = start(['run', file, '--out', out, '--hosts', 1]);
  await waitForRounds(out, 20);
  const swarm = childrenOf(child.pid);
  child.kill('SIGKILL');
  await waitUntil('all are gone', () => survivorsOf(swarm).length === 0);
  const journal = join(out, 'rounds.jsonl');
  appendFileSync(journal, '{"version":1,"kind":"rou');
  const interrupted = readFileSync(journal, 'utf8');

  const refused = await stackelgrid('run', file, '--out', out, '--resume', '--seed', 2);
  assert.equal(refused.code, 2);
  assert.match(refused.stderr, /belongs to another scenario/);
  assert.ok(readFileSync(journal, 'utf8') === interrupted);
  const { stderr } = await succeed('run', file, '--out', out, '--resume', '--hosts', 1);
  assert.doesNotMatch(stderr, /round 10\//);
  await assertUndisturbed(out, scenario);
});

for (const [victim, message] of [
  ['town.json', /VPP town has not answered for 3 s/],
  ['racks.json', /VPP campus got no answer from its data center \(data center racks\)/],
]) {
  test(`a party that stays away ends the run by name, and the run resumes: ${victim}`, async () => {
    const [scenario, out] = [smallScenario({ rounds: 60, method: 'paper' }), newFolder()];
    const args = ['run', writeTemporary(scenario), '--out', out];
    const { child, ended } = start([...args, '--deadline', 3]);
    await waitForRounds(out);
    process.kill(childrenOf(child.pid).find(({ command }) => command.includes(victim)).pid, 'SIGSTOP');
    const { code, stderr } = await ended;
    assert.equal(code, 1);
    assert.match(stderr, message);
    await succeed(...args, '--resume');
    await assertUndisturbed(out, scenario);
  });
}
