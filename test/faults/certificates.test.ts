import assert from 'node:assert/strict';
import { execSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { readTls } from '../../deploy/tls.js';
import { openLink } from '../../protocol/link.js';
import { newFolder, readJson, stackelgrid, waitUntil, writeTemporary } from '../support/cli.js';
import { deploy, freePort, startMachine } from '../support/deployment.js';
import { smallScenario } from '../support/scenarios.js';

const cwd = newFolder();
const shell = (command) => execSync(command, { cwd, stdio: 'pipe', timeout: 60_000 });
const NAMED = 'subjectAltName=IP:127.0.0.1,DNS:localhost';
const AUTHORITY = 'basicConstraints=critical,CA:TRUE';
const ONE = ['nats://localhost:4222'];
const TWO = [...ONE, 'nats://localhost:4223'];

/** Writes NAME.pem and NAME.key. Without an issuer, the certificate signs itself. */
function issue(name, issuer, extensions, days = 2) {
  writeFileSync(join(cwd, 'extensions'), extensions.join('\n'));
  const signer = issuer ? `-CA ${issuer}.pem -CAkey ${issuer}.key` : `-signkey ${name}.key`;
  shell(
    `openssl req -new -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=${name} -keyout ${name}.key -out request`,
  );
  shell(`openssl x509 -req -in request ${signer} -days ${days} -extfile extensions -out ${name}.pem`);
}

issue('root', undefined, [AUTHORITY]);
issue('old-root', undefined, [AUTHORITY], -1);
issue('middle', 'root', [AUTHORITY]);
issue('server-root', undefined, [AUTHORITY, 'extendedKeyUsage=serverAuth']);
issue('own', undefined, [NAMED]);
issue('signed', 'root', [NAMED, 'extendedKeyUsage=serverAuth,clientAuth']);
issue('server', 'root', [NAMED, 'extendedKeyUsage=serverAuth']);
issue('client', 'root', [NAMED, 'extendedKeyUsage=clientAuth']);
issue('expired', 'root', [NAMED], -1);
issue('orphan', 'old-root', [NAMED]);
issue('limited', 'server-root', [NAMED]);
issue('localhost', 'root', ['basicConstraints=CA:FALSE']);
issue('deep', 'middle', [NAMED]);
shell('cat deep.pem middle.pem > chain.pem && cp deep.key chain.key');
shell('cp own.pem locked.pem && openssl pkey -in own.key -aes128 -passout pass:secret -out locked.key');

const files = (name, authority) => ({
  tlsCert: join(cwd, `${name}.pem`),
  tlsKey: join(cwd, `${name}.key`),
  tlsCa: authority && join(cwd, `${authority}.pem`),
});

for (const [fault, tls, servers, remedy] of [
  ['is signed by an authority that is not given', files('signed'), ONE, /--tls-ca/],
  ['is signed by another authority', files('signed', 'server-root'), ONE, /--tls-ca/],
  ['lacks its intermediate', files('deep', 'root'), ONE, /append any intermediate/],
  ['has expired', files('expired', 'root'), ONE, /it expired on/],
  ['has an expired authority', files('orphan', 'old-root'), ONE, /has expired.*Renew/],
  ['is only for clients', files('client', 'root'), ONE, /serverAuth/],
  ['has a locked key', files('locked'), ONE, /passphrase/],
  ['is only for servers, in a cluster', files('server', 'root'), TWO, /Add clientAuth .* of server$/],
  [
    'has an authority only for servers, in a cluster',
    files('limited', 'server-root'),
    TWO,
    /of server-root$/,
  ],
  ['has only a common name, in a cluster', files('localhost', 'root'), TWO, /subjectAltName/],
]) {
  test(`a certificate is refused if it ${fault}`, () =>
    assert.rejects(readTls(tls, servers), { name: 'InputError', message: remedy }));
}

test('what one broker can use is accepted', async () => {
  for (const tls of [files('own'), files('server', 'root'), files('localhost', 'root')])
    assert.match((await readTls(tls, ONE)).certificate, /BEGIN CERTIFICATE/);
});

test('deploy exits with 2 and writes nothing after a refusal', async () => {
  const { tlsCert, tlsKey } = files('signed');
  const out = join(newFolder(), 'swarm');
  const flags = ['--out', out, '--tls-cert', tlsCert, '--tls-key', tlsKey];
  const { code, stderr } = await stackelgrid('deploy', writeTemporary(smallScenario()), ...flags);
  assert.deepEqual([code, existsSync(out)], [2, false]);
  assert.match(stderr, /^error: cannot use the certificate .*--tls-ca.*\n$/);
});

for (const [name, authority] of [
  ['own', 'own'],
  ['signed', 'root'],
  ['chain', 'root'],
]) {
  test(`the accepted certificate "${name}" joins a real cluster, and a party to it`, async (t) => {
    const { tlsCert, tlsKey, tlsCa } = files(name, authority);
    const servers = [await freePort(), await freePort()].map((port) => `127.0.0.1:${port}`);
    const flags = ['--nats', servers.join(), '--tls-cert', tlsCert, '--tls-key', tlsKey, '--tls-ca', tlsCa];
    const folder = await deploy(smallScenario(), ...flags);
    const { output } = await startMachine(t, folder, 'broker', [], ['-D']);
    await startMachine(t, folder, 'broker-2');
    await waitUntil('the nodes have met', () => /Registering remote route/.test(output.stderr));
    const { broker } = readJson(folder, 'dso', 'config.json');
    const link = await openLink('dso', { ...broker, tls: { caFile: join(folder, 'dso', 'ca.pem') } }, 30);
    t.after(() => link.close());
    assert.ok(link.isConnected());
  });
}
