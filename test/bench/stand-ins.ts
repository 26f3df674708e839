// stand-ins.js SEATS FIRST STRIDE: fills seats with responders that solve nothing.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from '@nats-io/transport-node';
import { quantityCount } from '../../protocol/market.js';
import { marketChannel } from '../../protocol/subjects.js';

const [folder, first, stride] = process.argv.slice(2);
for (const name of readdirSync(folder).filter((_, i) => i % Number(stride) === Number(first))) {
  const { id, run, broker } = JSON.parse(readFileSync(join(folder, name), 'utf8'));
  const connection = await connect({
    servers: broker.servers,
    user: broker.user,
    pass: broker.password,
    reconnect: false,
    noAsyncTraces: true,
  });
  const channel = marketChannel(run);
  const say = (message) => connection.publish(channel.from(id), JSON.stringify({ version: 1, ...message }));
  const callback = (_, received) => {
    const request = received.json();
    if (request.id)
      say({ type: 'quantities', request: request.id, watts: Array(quantityCount(request)).fill(1_234_567) });
  };
  for (const subject of [channel.all, channel.to(id)]) connection.subscribe(subject, { callback });
  say({ type: 'status', status: 'ready' });
}
