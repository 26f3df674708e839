import assert from 'node:assert/strict';
import { execSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { COMMAND, journalLength, newFolder, ROOT, startProgram } from '../support/cli.js';
import { startMachine } from '../support/deployment.js';
import { addNamespace, ip } from '../support/namespaces.js';
import { smallScenario } from '../support/scenarios.js';
import { assertMergedUndisturbed, waitForRounds } from '../support/undisturbed.js';

const MACHINES = ['broker', 'dso', 'vpps-1', 'vpps-2', 'data-center-racks'];

/** One namespace per machine, joined by a bridge in the broker's, at 10.0.0.1. */
function buildNetwork(t) {
  const [hub, ...spokes] = MACHINES.map((name) => addNamespace(t, name));
  ip('-n', hub, 'link', 'add', 'name', 'lan', 'type', 'bridge');
  ip('-n', hub, 'address', 'add', '10.0.0.1/24', 'dev', 'lan');
  ip('-n', hub, 'link', 'set', 'lan', 'up');
  spokes.forEach((spoke, i) => {
    ip(
      '-n',
      hub,
      'link',
      'add',
      'name',
      `port${i + 1}`,
      'type',
      'veth',
      'peer',
      'name',
      'eth0',
      'netns',
      spoke,
    );
    ip('-n', hub, 'link', 'set', `port${i + 1}`, 'master', 'lan', 'up');
    ip('-n', spoke, 'address', 'add', `10.0.0.${i + 2}/24`, 'dev', 'eth0');
    ip('-n', spoke, 'link', 'set', 'eth0', 'up');
  });
  return [hub, ...spokes];
}

test("the guide's commands play a run over TLS across machines, through a partition", async (t) => {
  const scenario = smallScenario({ rounds: 80, method: 'paper' });
  const cwd = newFolder();
  writeFileSync(join(cwd, 'scenario.json'), JSON.stringify(scenario));
  const [, commands] = /```sh\n(openssl [^]*?)```/.exec(
    readFileSync(join(ROOT, 'docs', 'deployment.md'), 'utf8'),
  );
  execSync(`set -e\nstackelgrid() { "${process.execPath}" "${COMMAND}" "$@"; }\n${commands}`, {
    cwd,
    stdio: 'pipe',
  });
  const folder = join(cwd, 'swarm');
  const out = join(folder, 'dso', 'out');
  const namespaces = buildNetwork(t);
  const [, ...agents] = await Promise.all(
    MACHINES.map((name, i) => startMachine(t, folder, name, ['ip', 'netns', 'exec', namespaces[i]])),
  );

  await waitForRounds(out);
  ip('-n', namespaces[0], 'link', 'set', 'port2', 'down');
  await sleep(1000);
  const stalledAt = journalLength(out);
  const stranger = ['agent', 'vpp', '--config', join(folder, 'vpps-2'), '--no-tls'];
  const refused = await startProgram('ip', [
    'netns',
    'exec',
    namespaces[3],
    process.execPath,
    COMMAND,
    ...stranger,
  ]).ended;
  assert.match(refused.stderr, /cannot connect .*certificate/);
  // Long enough for the client to miss its pings and drop the connection.
  await sleep(18_000);
  assert.equal(journalLength(out), stalledAt);
  ip('-n', namespaces[0], 'link', 'set', 'port2', 'up');

  for (const { ended } of agents) assert.equal((await ended).code, 0, (await ended).stderr);
  await assertMergedUndisturbed(folder, scenario);
});
