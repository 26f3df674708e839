import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { test } from 'node:test';
import { openLink } from '../../protocol/link.js';
import { newFolder, waitUntil, writeTemporary } from '../support/cli.js';
import { deploy, freePort } from '../support/deployment.js';
import { smallScenario } from '../support/scenarios.js';

const LATE = "-ERR 'Authentication Timeout'\r\n";
const WRONG = "-ERR 'Authorization Violation'\r\n";
const WELCOME = 'PONG\r\n';

/** A stand-in broker that gives each login the next answer, and then welcomes everyone. */
async function scriptedBroker(t, answers) {
  const sockets = [];
  const server = createServer((socket) => {
    const answer = answers[sockets.push(socket) - 1] ?? WELCOME;
    socket.on('error', () => undefined).write('INFO {"version":"2.14.0","max_payload":1024,"proto":1}\r\n');
    socket.on(
      'data',
      (data) => data.includes('PING') && socket[answer === WELCOME ? 'write' : 'end'](answer),
    );
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  t.after(() => server.close());
  return { servers: [`nats://127.0.0.1:${server.address().port}`], sockets };
}

test('logins that time out are retried, at the start and after a lost connection', async (t) => {
  const { servers, sockets } = await scriptedBroker(t, [LATE, LATE, WELCOME, LATE, LATE, LATE]);
  const link = await openLink('farm', { servers }, 60);
  t.after(() => link.close());
  sockets[2].destroy();
  await waitUntil('the party is back', () => sockets.length === 7 && link.isConnected());
});

test('a wrong password is tried once', async (t) => {
  const { servers, sockets } = await scriptedBroker(t, [WRONG]);
  await assert.rejects(openLink('farm', { servers }, 60), /Authorization Violation/);
  assert.equal(sockets.length, 1);
});

test('a CA file that is missing, a folder or no certificate is named without waiting for a broker', async () => {
  const servers = [`nats://127.0.0.1:${await freePort()}`];
  for (const [caFile, cause] of [
    [join(newFolder(), 'ca.pem'), 'ENOENT'],
    [newFolder(), 'EISDIR'],
    [writeTemporary('', 'ca.pem'), 'it holds no PEM certificate'],
  ]) {
    await assert.rejects(openLink('farm', { servers, tls: { caFile } }, 2), ({ message }) =>
      message.startsWith(`farm cannot use the CA file ${caFile}: ${cause}`),
    );
  }
});

test("every configuration of a deployment has the long login timeout, a cluster's routes too", async () => {
  const folder = await deploy(smallScenario(), '--nats', '127.0.0.1:4222,127.0.0.1:4223');
  const timeoutsIn = (file) =>
    readFileSync(join(folder, file), 'utf8').match(/authorization {.*timeout: 30 }/g)?.length;
  assert.deepEqual(
    ['broker/compose.conf', 'broker/nats.conf', 'broker-2/nats.conf'].map(timeoutsIn),
    [1, 2, 2],
  );
});
