import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/** Slows a run enough for faults to land within an exchange, and leaves the machine idle. */
const LATENCY_MS = 10;

/** A party's way to the broker: a TCP proxy on loopback that can be partitioned. */
export async function layCable(brokerPort) {
  const connections = new Set();
  const partitions = new Set();

  function accept(near) {
    const far = connect(brokerPort(), '127.0.0.1');
    const connection = {
      isUp: false,
      queue: Promise.resolve(),
      reset() {
        connections.delete(connection);
        for (const socket of [near, far]) socket.destroy();
      },
    };
    const carry = (deliver) => {
      const due = new Promise((resolve) => setTimeout(resolve, LATENCY_MS));
      connection.queue = Promise.all([connection.queue, due]).then(deliver);
    };
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      from.setNoDelay().on('error', () => undefined);
      from.on('close', () => carry(connection.reset));
      from.on('data', (bytes) => {
        // A party subscribes only once the broker has accepted its login.
        if (from === near && bytes.includes('SUB ')) connection.isUp = true;
        carry(() => connection.isDead || to.write(bytes));
      });
    }
    connections.add(connection);
    for (const strike of partitions) strike(connection);
  }

  const server = createServer(accept).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    url: `nats://127.0.0.1:${server.address().port}`,
    isUp: () => partitions.size === 0 && [...connections].some(({ isUp, isDead }) => isUp && !isDead),
    /** Applies `strike` to every connection that is open or is opened before `healed` resolves. */
    async partition(strike, healed) {
      partitions.add(strike);
      for (const connection of connections) strike(connection);
      await healed;
      partitions.delete(strike);
    },
    close() {
      server.close();
      for (const connection of connections) connection.reset();
    },
  };
}

/** What each kind of partition does to a connection. */
export const PARTITIONS = {
  /** Both ends learn of it at once. */
  cut: (connection) => connection.reset(),
  /** Nothing is lost, but everything comes late. */
  stall: (connection, healed) => (connection.queue = Promise.all([connection.queue, healed])),
  /** Traffic vanishes, and the ends learn of it when the network is back. */
  'black hole'(connection, healed) {
    connection.isDead = true;
    healed.then(connection.reset);
  },
  /** Traffic vanishes for good, and only missed pings reveal it. */
  'dead line': (connection) => (connection.isDead = true),
};
