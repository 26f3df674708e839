import assert from 'node:assert/strict';
import { chownSync, existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { newFolder, ROOT } from '../support/cli.js';
import { deploy } from '../support/deployment.js';
import { addNamespace } from '../support/namespaces.js';
import { readCase, smallScenario } from '../support/scenarios.js';
import { assertMergedUndisturbed, assertUndisturbed } from '../support/undisturbed.js';
import { buildImage, composeConfig, composeUp } from './stand-in-engine.js';

const image = buildImage();

test('the image is not root, and holds no build tools', () => {
  assert.equal(image.user, '1000:1000');
  assert.deepEqual(
    ['highs', 'typescript', 'echarts'].map((name) => existsSync(join(image.root, 'app/node_modules', name))),
    [true, false, false],
  );
});

test("the project's compose file plays the paper's case, leaves its results to the host's user, and ends", async (t) => {
  // A copy, so that the results do not land in the checkout.
  const folder = newFolder();
  const text = readFileSync(join(ROOT, 'deploy', 'compose.yaml'), 'utf8');
  assert.equal(
    composeConfig(join(ROOT, 'deploy', 'compose.yaml')).services.dso.build.context,
    join(ROOT, '.').replace(/\/$/, ''),
  );
  writeFileSync(
    join(folder, 'compose.yaml'),
    text.replace('context: ..', `context: ${JSON.stringify(ROOT)}`),
  );
  mkdirSync(join(folder, 'results'));
  chownSync(join(folder, 'results'), 1234, 1234);

  const { report } = await composeUp(t, join(folder, 'compose.yaml'), image, addNamespace(t, 'paper'));
  assert.match(report, /Cost of vpp3[^]*deploy\/results\/paper-1/);
  assert.equal(statSync(join(folder, 'results', 'paper-1', 'report.html')).uid, 1234);
  await assertUndisturbed(join(folder, 'results', 'paper-1'), readCase('paper'));
});

test("in a deployment's compose file each container mounts only its own folder", async (t) => {
  const scenario = smallScenario();
  const folder = await deploy(scenario, '--hosts', 2);
  for (const [name, { volumes }] of Object.entries(composeConfig(join(folder, 'compose.yaml')).services)) {
    assert.deepEqual(
      volumes.map((volume) => volume.split(':')[0]),
      [join(folder, name)],
    );
  }
  await composeUp(t, join(folder, 'compose.yaml'), image, addNamespace(t, 'small'));
  await assertMergedUndisturbed(folder, scenario);
});

test("a deployment's containers run as the folders' owner, unless STACKELGRID_USER names another", async () => {
  const file = join(await deploy(smallScenario()), 'compose.yaml');
  const usersWith = (STACKELGRID_USER) => [
    ...new Set(Object.values(composeConfig(file, { STACKELGRID_USER }).services).map(({ user }) => user)),
  ];
  assert.deepEqual(usersWith(''), ['1000:1000']);
  assert.deepEqual(usersWith('0:0'), ['0:0']);
});
