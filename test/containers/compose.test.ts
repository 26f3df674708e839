import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { DockerComposeEnvironment, Wait } from 'testcontainers';
import { startBroker } from '../support/broker.js';
import { newFolder, ROOT, succeed, writeTemporary } from '../support/cli.js';
import { readCase, smallScenario } from '../support/scenarios.js';
import { assertUndisturbed } from '../support/undisturbed.js';

test('a swarm on the NATS image gives the same result', async (t) => {
  const [scenario, out] = [smallScenario(), newFolder()];
  await succeed('run', writeTemporary(scenario), '--out', out, '--nats', (await startBroker(t)).url);
  await assertUndisturbed(out, scenario);
});

test("the compose stack plays the paper's case and ends", async (t) => {
  const results = join(ROOT, 'deploy', 'results');
  const before = readdirSync(results);
  const stack = await new DockerComposeEnvironment(join(ROOT, 'deploy'), 'compose.yaml')
    .withBuild()
    .withDefaultWaitStrategy(Wait.forOneShotStartup())
    .withStartupTimeout(280_000)
    .up();
  t.after(() => stack.down({ removeVolumes: true }));
  const [fresh] = readdirSync(results).filter((name) => !before.includes(name));
  await assertUndisturbed(join(results, fresh), readCase('paper'));
});
