import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { connect } from '@nats-io/transport-node';
import { readJson, waitUntil } from '../support/cli.js';
import { deploy, freePort, startMachine } from '../support/deployment.js';
import { smallScenario } from '../support/scenarios.js';

const PARTIES = ['dso', 'vpp-town', 'vpp-campus', 'data-center-racks'];
/** Who may speak on each subject, and who hears it. */
const SUBJECTS = {
  'market.all': ['dso', ['vpp-town', 'vpp-campus']],
  'market.to.town': ['dso', ['vpp-town']],
  'market.from.town': ['vpp-town', ['dso']],
  'market.from.campus': ['vpp-campus', ['dso']],
  'site.campus.all': ['vpp-campus', ['data-center-racks']],
  'site.campus.from.racks': ['data-center-racks', ['vpp-campus']],
};

test('the broker lets each party speak only in its own name, and hear only what is meant for it', async (t) => {
  const servers = `127.0.0.1:${await freePort()}`;
  const folder = await deploy(smallScenario(), '--nats', servers, '--run-id', 'r');
  const broker = await startMachine(t, folder, 'broker');
  await waitUntil('the broker is up', () => broker.output.stderr.includes('Server is ready'));
  await assert.rejects(connect({ servers }), /Authorization/);

  const heard = new Set();
  const connections = new Map();
  for (const party of PARTIES) {
    const { user, password } = readJson(join(folder, party, 'config.json')).broker;
    const connection = await connect({ servers, user, pass: password });
    t.after(() => connection.close());
    connections.set(party, connection);
    const callback = (error, message) =>
      void (error || heard.add(`${message.string()} > ${message.subject} > ${party}`));
    for (const subject of [...Object.keys(SUBJECTS), '>', 'market.>', 'site.>', '*.*'])
      connection.subscribe(`stackelgrid.r.${subject}`, { callback });
    connection.subscribe('>', { callback });
    await connection.flush();
  }
  for (const [party, connection] of connections) {
    for (const subject of Object.keys(SUBJECTS)) connection.publish(`stackelgrid.r.${subject}`, party);
    await connection.flush();
  }
  for (const connection of connections.values()) await connection.flush();
  const allowed = Object.entries(SUBJECTS).flatMap(([subject, [speaker, hearers]]) =>
    hearers.map((hearer) => `${speaker} > stackelgrid.r.${subject} > ${hearer}`),
  );
  assert.deepEqual([...heard].sort(), allowed.sort());
});
