import { connect } from '@nats-io/transport-node';
import { findNatsServer } from '../../orchestrator/swarm/broker-binary.js';
import { spawnBroker } from '../../orchestrator/swarm/broker.js';

/** A real nats-server on loopback that ends with the test. */
export async function startBroker(t, args = ['-p', '-1']) {
  const { child, port } = spawnBroker(await findNatsServer(), ['-a', '127.0.0.1', ...args]);
  t.after(() => child.kill('SIGKILL'));
  return { child, port: await port, url: `nats://127.0.0.1:${await port}` };
}

/** Records every message on a broker that has no permissions. */
export async function recordTraffic(t, url) {
  const connection = await connect({ servers: url });
  t.after(() => connection.close());
  const traffic = [];
  connection.subscribe('>', {
    callback: (_, message) =>
      void traffic.push({ subject: message.subject, text: message.string(), headers: message.headers }),
  });
  await connection.flush();
  return { traffic, connection };
}
