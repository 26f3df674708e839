import assert from 'node:assert/strict';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { deriveSeed } from '../../agents/common/random.js';
import { vppConfigSchema } from '../../agents/vpp/config.js';
import { createConcealer } from '../../agents/vpp/privacy/conceal.js';
import { createMasker } from '../../agents/vpp/privacy/masks.js';
import { makeKeyFile, withOwnKey } from '../../agents/vpp/privacy/own-key.js';
import { publicKeyOf } from '../../agents/vpp/privacy/x25519.js';
import { deploymentFiles } from '../../deploy/deployment.js';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { playInProcess } from '../../orchestrator/swarm/in-process.js';
import { marketRequestSchema } from '../../protocol/market.js';
import { newFolder, readJson } from '../support/cli.js';
import { maskingVectors } from '../support/masking-vectors.js';
import { savedPath } from '../support/saved.js';
import { smallScenario } from '../support/scenarios.js';

const keys = newFolder();
const keyed = smallScenario().vpps.map((vpp) => ({
  ...vpp,
  publicKey: makeKeyFile(join(keys, `${vpp.id}.key`)),
}));
const scenarioOf = (mode, vpps = keyed) =>
  parseScenario({ ...smallScenario({ rounds: 2 }), privacy: { mode }, vpps });

async function deployTown(mode) {
  const files = deploymentFiles({ days: [await scenarioOf(mode)] }, { runId: 'same' });
  const config = vppConfigSchema.parse(JSON.parse(files['vpp-town/config.json']));
  const unlock = (keyFile = join(keys, 'town.key'), change = {}, days = config.days) =>
    withOwnKey({ ...config, days, privacy: { ...config.privacy, keyFile, ...change } }).privacy;
  return { files, config, unlock };
}

function masksOf(id, privacy) {
  const words = new BigInt64Array(2);
  createMasker(id, privacy)(words, 'digest');
  return [...words];
}

test('a key file is for its owner alone, and is never overwritten', () => {
  const file = join(keys, 'town.key');
  const before = readFileSync(file, 'utf8');
  assert.equal(statSync(file).mode & 0o777, 0o600);
  assert.throws(() => makeKeyFile(file), /never overwritten/);
  assert.equal(readFileSync(file, 'utf8'), before);
});

test('a deployment holds no secret of VPPs with their own keys, and the noise follows from the key', async () => {
  const { files, config, unlock } = await deployTown('noisy');
  assert.doesNotMatch(Object.values(files).join(), /"privateKey"|"secret"/);
  const { secret } = unlock().noise;
  assert.equal(unlock().noise.secret, secret);
  // X25519 ignores a key's lowest bit, so this key differs in nothing that the deployment knows.
  const twin = readJson(keys, 'town.key');
  const bytes = Buffer.from(twin.privateKey, 'base64url');
  bytes[0] ^= 1;
  writeFileSync(join(keys, 'twin.key'), JSON.stringify({ ...twin, privateKey: bytes.toString('base64url') }));
  for (const other of [
    unlock(join(keys, 'twin.key')),
    unlock(undefined, { noise: { ...config.privacy.noise, fleetSize: 9 } }),
    unlock(undefined, {}, [{ ...config.days[0], plant: { ...config.days[0].plant, turbine: undefined } }]),
    (await deployTown('noisy')).unlock(),
  ])
    assert.notEqual(other.noise.secret, secret);
});

test('the same keys give other masks in another deployment, even under the same run id', async () => {
  const [first, second] = [await deployTown('secure-sum'), await deployTown('secure-sum')];
  assert.deepEqual(masksOf('town', first.unlock()), masksOf('town', first.unlock()));
  assert.notDeepEqual(masksOf('town', first.unlock()), masksOf('town', second.unlock()));
});

test('a released deployment keeps its masks', () => {
  const { privacy } = readJson(
    savedPath('version-1-deployment-secure-sum', 'vpps-1', 'party-town', 'config.json'),
  );
  assert.deepEqual(masksOf('town', privacy), [-2584466732020634220n, 8368874242394542290n]);
});

test('a missing, wrong or damaged key is named, and never quoted', async () => {
  const { unlock } = await deployTown('secure-sum');
  assert.throws(() => unlock(join(keys, 'lost.key')), /lost\.key is missing/);
  assert.throws(() => unlock(join(keys, 'farm.key')), /but VPP town was deployed with/);
  writeFileSync(join(keys, 'bare.key'), 'SECRET');
  assert.throws(
    () => unlock(join(keys, 'bare.key')),
    ({ message }) => /is no key file/.test(message) && !message.includes('SECRET'),
  );
});

test('a scenario refuses shared and unusable keys, and external VPPs under noise', async () => {
  const withGuest = (publicKey) => [...keyed, { id: 'guest', external: true, publicKey }];
  const publicKey = makeKeyFile(join(keys, 'guest.key'));
  await scenarioOf('secure-sum', withGuest(publicKey));
  await assert.rejects(
    scenarioOf('noisy', withGuest(publicKey)),
    /noisy cannot include the external VPP guest/,
  );
  await assert.rejects(scenarioOf('secure-sum', withGuest(keyed[0].publicKey)), /also that of town/);
  await assert.rejects(scenarioOf('secure-sum', withGuest('A'.repeat(43))), /no usable X25519 key/);
});

test('a local game needs no key files, and each request travels in the form that the masks hash', async () => {
  const scenario = await scenarioOf('secure-sum');
  const uncertainty = { ...scenario.uncertainty, correlation: 0.5, persistence: 0.5 };
  const games = [
    await playInProcess({ ...scenario, uncertainty, dso: { ...scenario.dso, objective: 'settled' } }),
    await playInProcess(scenario, { evaluate: { ...scenario.grid, windIncentive: 1 } }),
  ];
  for (const { sent } of games.flatMap(({ exchanges }) => exchanges)) {
    const text = JSON.stringify(sent);
    assert.equal(JSON.stringify(marketRequestSchema.parse(JSON.parse(text))), text);
  }
});

test("the protocol page's test vectors are the product's", () => {
  const { request, digest, vpps } = maskingVectors();
  const parsed = marketRequestSchema.parse(JSON.parse(request));
  assert.equal(deriveSeed(parsed), digest);
  for (const vpp of vpps) {
    assert.equal(publicKeyOf(vpp.privateKey), vpp.publicKey);
    const { conceal } = createConcealer(vpp.id, vpp, { past: [], append: () => undefined });
    assert.equal(conceal(parsed, vpp.watts), vpp.words);
  }
});
