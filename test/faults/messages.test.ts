import assert from 'node:assert/strict';
import { test } from 'node:test';
import { startWorker } from '../../agents/common/worker.js';
import { parseBrokerUrls } from '../../orchestrator/swarm/broker.js';
import { Caller } from '../../protocol/caller.js';
import { openLink } from '../../protocol/link.js';
import { dsoMessageSchema, vppMessageSchema } from '../../protocol/market.js';
import { serve } from '../../protocol/serve.js';
import { marketChannel } from '../../protocol/subjects.js';
import { recordTraffic, startBroker } from '../support/broker.js';
import { newFolder, PATIENCE, succeed, writeTemporary } from '../support/cli.js';
import { smallScenario } from '../support/scenarios.js';
import { publishedSchema } from '../support/schemas.js';
import { assertUndisturbed } from '../support/undisturbed.js';

test('duplicate, late and malformed messages change nothing', async (t) => {
  const { url } = await startBroker(t);
  const { connection } = await recordTraffic(t, url);
  const seen = new Map();
  const JUNK = ['', '{', 'null', '{"version":2,"type":"end"}', '{"version":1,"type":"quantities"}'];
  connection.subscribe('stackelgrid.r.>', {
    callback(_, received) {
      const [subject, text] = [received.subject, received.string()];
      const earlier = seen.get(subject) ?? [];
      if (earlier.includes(text) || JUNK.includes(text) || text.includes('"watts":[7')) return;
      seen.set(subject, [...earlier, text]);
      for (const noise of [text, ...earlier.slice(-4), ...JUNK]) connection.publish(subject, noise);
      const { id } = JSON.parse(text);
      if (!id || !subject.endsWith('market.all')) return;
      const reply = (watts) => JSON.stringify({ version: 1, type: 'quantities', request: id, watts });
      connection.publish('stackelgrid.r.market.from.campus', reply([7]));
      connection.publish('stackelgrid.r.market.from.stranger', reply(Array(6).fill(7)));
    },
  });
  await connection.flush();
  const [scenario, out] = [smallScenario({ rounds: 25 }), newFolder()];
  const { stderr } = await succeed(
    'run',
    writeTemporary(scenario),
    '--out',
    out,
    '--nats',
    url,
    '--run-id',
    'r',
  );
  assert.match(stderr, /ignored an invalid message from VPP campus/);
  await assertUndisturbed(out, scenario);
});

test('two runs share a broker, and all their messages fit the published schemas', async (t) => {
  const { url } = await startBroker(t);
  const { traffic } = await recordTraffic(t, url);
  const runs = ['joint', 'incentive'].map((coupling) => ({
    scenario: smallScenario({ coupling, rounds: 25 }),
    out: newFolder(),
  }));
  await Promise.all(
    runs.map(({ scenario, out }) =>
      succeed('run', writeTemporary(scenario), '--out', out, '--nats', url, '--hosts', 1),
    ),
  );
  for (const { scenario, out } of runs) await assertUndisturbed(out, scenario);
  const speakers = {
    dso: /market\.(all|to)/,
    vpp: /market\.from/,
    host: /campus\.(all|to)/,
    'data-center': /campus\.from/,
  };
  for (const [speaker, pattern] of Object.entries(speakers)) {
    const fits = publishedSchema(`${speaker}-message`);
    const own = traffic.filter(({ subject }) => pattern.test(subject));
    assert.ok(own.length > 50 && own.every(({ text }) => fits(JSON.parse(text))), speaker);
  }
});

test('a party whose solver is busy for longer than the deadline is not taken for dead', async (t) => {
  const broker = parseBrokerUrls((await startBroker(t)).url);
  const [own, other] = await Promise.all(['dso', 'slow'].map((party) => openLink(party, broker, 10)));
  const common = {
    channel: marketChannel('r'),
    deadlines: { joinSeconds: 30 * PATIENCE, silenceSeconds: 1.5 * PATIENCE, workSeconds: 60 * PATIENCE },
  };
  const worker = startWorker(new URL('../support/busy-worker.js', import.meta.url));
  const caller = new Caller({
    ...common,
    link: own,
    roster: ['slow'],
    kind: 'VPP',
    schema: vppMessageSchema,
  });
  t.after(() => Promise.all([caller.stop(), worker.stop(), own.close(), other.close()]));
  const answer = async ({ id }) => (
    await worker.run(5000 * PATIENCE),
    { version: 1, type: 'quantities', request: id, watts: [5] }
  );
  const served = serve({
    ...common,
    link: other,
    id: 'slow',
    caller: 'the DSO',
    schema: dsoMessageSchema,
    answer,
  });
  const tariff = { buyPrice: [2], sellPrice: [1], windIncentive: 0 };
  const replies = [];
  const request = { version: 1, type: 'tariff', id: 'a', day: 0, tariff };
  await caller.ask({ request, check: () => undefined, take: ({ watts }) => replies.push(watts) });
  assert.deepEqual(replies, [[5]]);
  await Promise.all([caller.end(true), served]);
});
