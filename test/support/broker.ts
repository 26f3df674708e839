import { connect } from '@nats-io/transport-node';
import { NATS_IMAGE } from '../../deploy/compose-file.js';
import { parseBrokerUrls, spawnBroker } from '../../orchestrator/swarm/broker.js';
import { findNatsServer } from '../../orchestrator/swarm/broker-binary.js';
import { writeTemporary } from './cli.js';

/** A real nats-server on loopback that ends with the test. */
export async function startBroker(t, config = '') {
  if (process.env.STACKELGRID_TEST_CONTAINERS && !config) {
    const { NatsContainer } = await import('@testcontainers/nats');
    const container = await new NatsContainer(NATS_IMAGE).withStartupTimeout(120_000).start();
    t.after(() => container.stop());
    const { user, pass, servers } = container.getConnectionOptions();
    return { url: `nats://${user}:${pass}@${servers}` };
  }
  const own = config ? ['-c', writeTemporary(config, 'nats.conf')] : [];
  const { child, port } = spawnBroker(await findNatsServer(), [...own, '-a', '127.0.0.1', '-p', '-1']);
  t.after(() => child.kill('SIGKILL'));
  return { url: `nats://127.0.0.1:${await port}` };
}

/** Records every message on a broker that has no permissions. */
export async function recordTraffic(t, url) {
  const { servers, user, password } = parseBrokerUrls(url);
  const connection = await connect({ servers, user, pass: password });
  t.after(() => connection.close());
  const traffic = [];
  connection.subscribe('>', {
    callback: (_, message) =>
      void traffic.push({ subject: message.subject, text: message.string(), headers: message.headers }),
  });
  await connection.flush();
  return { traffic, connection };
}
