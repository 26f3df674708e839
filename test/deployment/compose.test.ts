// What the compose files say. test/containers runs them.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { test } from 'node:test';
import { parse } from 'yaml';
import { NATS_IMAGE } from '../../deploy/compose-file.js';
import { ROOT } from '../support/cli.js';
import { deploy } from '../support/deployment.js';
import { smallScenario } from '../support/scenarios.js';

/** As Compose itself understands them. */
function servicesIn(folder, variables = {}) {
  const options = { cwd: folder, encoding: 'utf8', env: { ...process.env, ...variables } };
  return parse(execFileSync('docker-compose', ['config'], options)).services;
}

const folder = await deploy(smallScenario(), '--hosts', 2);

test('both kinds of compose file take the same broker, and build one image for all other services', () => {
  for (const { broker, ...others } of [join(ROOT, 'deploy'), folder].map((each) => servicesIn(each))) {
    assert.equal(broker.image, NATS_IMAGE);
    const services = Object.values(others);
    assert.deepEqual(new Set(services.map(({ image }) => image)), new Set(['stackelgrid']));
    assert.deepEqual(
      services.flatMap(({ build }) => (build ? [join(build.context, build.dockerfile)] : [])),
      [join(ROOT, 'deploy', 'Dockerfile')],
    );
  }
});

test("in a deployment's compose file each container mounts only its own folder", () => {
  for (const [name, { volumes }] of Object.entries(servicesIn(folder))) {
    assert.deepEqual(
      volumes.map((volume) => volume.split(':')[0]),
      [join(folder, name)],
    );
  }
});

test("a deployment's containers run as the folders' owner, unless STACKELGRID_USER names another", () => {
  const usersWith = (STACKELGRID_USER) => [
    ...new Set(Object.values(servicesIn(folder, { STACKELGRID_USER })).map(({ user }) => user)),
  ];
  assert.deepEqual(usersWith(''), ['1000:1000']);
  assert.deepEqual(usersWith('0:0'), ['0:0']);
});
