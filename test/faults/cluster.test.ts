import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { deploy, freePort, startMachine } from '../support/deployment.js';
import { smallScenario } from '../support/scenarios.js';
import { assertMergedUndisturbed, waitForRounds } from '../support/undisturbed.js';

test('agents may start before a cluster, and outlive the loss of each of its nodes', async (t) => {
  const scenario = smallScenario({ rounds: 120, method: 'paper' });
  const servers = [await freePort(), await freePort(), await freePort()].map((port) => `127.0.0.1:${port}`);
  const folder = await deploy(scenario, '--nats', servers.join(), '--hosts', 2);
  const out = join(folder, 'dso', 'out');
  const agents = await Promise.all(
    ['dso', 'vpps-1', 'vpps-2', 'data-center-racks'].map((name) => startMachine(t, folder, name)),
  );
  await sleep(2000);
  const names = ['broker', 'broker-2', 'broker-3'];
  // The agents join while two nodes are still down, and must not forget those.
  const nodes = [await startMachine(t, folder, names[0])];
  await waitForRounds(out, 1);
  for (const name of names.slice(1)) nodes.push(await startMachine(t, folder, name));
  for (const [i, node] of nodes.entries()) {
    await waitForRounds(out);
    node.child.kill('SIGKILL');
    await node.ended;
    await waitForRounds(out);
    if (i < 2) await startMachine(t, folder, names[i]);
  }
  for (const { ended } of agents) assert.equal((await ended).code, 0, (await ended).stderr);

  await assertMergedUndisturbed(folder, scenario);
});
