// The compose stack, and the swarm tests that take a broker, with the NATS image as that broker.
import { spawnSync } from 'node:child_process';
import { getContainerRuntimeClient } from 'testcontainers';

try {
  await getContainerRuntimeClient();
} catch {
  console.error('No Docker engine was found, so no container test was run.');
  process.exit(1);
}
const files = ['containers/compose', 'swarm/traffic', 'faults/messages'].map(
  (name) => `dist/test/${name}.test.js`,
);
const env = { ...process.env, STACKELGRID_TEST_CONTAINERS: '1' };
const timeout = 900_000 * Number(process.env.STACKELGRID_TEST_PATIENCE ?? 1);
const options = ['--test', '--test-concurrency=1', '--test-reporter=spec', `--test-timeout=${timeout}`];
process.exitCode = spawnSync(process.execPath, [...options, ...files], { stdio: 'inherit', env }).status ?? 1;
