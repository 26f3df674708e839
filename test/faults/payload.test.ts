import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { z } from 'zod';
import { deadlinesSchema } from '../../protocol/deadlines.js';
import { openLink } from '../../protocol/link.js';
import { dsoMessageSchema } from '../../protocol/market.js';
import { NUMBER_BYTES, REQUEST_FRAME_BYTES } from '../../protocol/payload.js';
import { serve } from '../../protocol/serve.js';
import { marketChannel } from '../../protocol/subjects.js';
import { startBroker } from '../support/broker.js';
import { newFolder, stackelgrid, succeed, waitUntil, writeTemporary } from '../support/cli.js';
import { deploy, startMachine } from '../support/deployment.js';
import { smallOnFeeder } from '../support/feeders.js';
import { smallScenario } from '../support/scenarios.js';

const limitedTo = async (t, bytes) => (await startBroker(t, `max_payload: ${bytes}`)).url;
const game = (mode, scenario = smallScenario({ rounds: 3 })) => ({
  ...scenario,
  uncertainty: { samples: 100, correlation: 0.3 },
  privacy: { mode },
});

function withTasks(count) {
  const scenario = game('open');
  scenario.vpps[2].dataCenter.tasks = Array(count).fill({ cpu: 0.01, hours: 6, earliest: 0, deadline: 6 });
  return scenario;
}

async function assertSameBytes(file, url, ...flags) {
  const [usual, limited] = [newFolder(), newFolder()];
  await Promise.all([
    succeed('run', file, '--out', usual, '--hosts', 1, ...flags),
    succeed('run', file, '--out', limited, '--hosts', 1, '--nats', url, ...flags),
  ]);
  for (const name of ['rounds.jsonl', 'result.json', 'costs.csv'])
    assert.ok(readFileSync(join(limited, name)).equals(readFileSync(join(usual, name))), `${name} differs`);
}

for (const [name, scenario, ...flags] of [
  ['on a feeder', game('open', smallOnFeeder({ rounds: 3 }))],
  ['in a summary', game('open'), '--detail', 'summary'],
  ['with secure sums and steering', game('secure-sum'), '--objective', 'settled'],
]) {
  test(`a settlement ${name} is split to fit the broker, and keeps its bytes`, async (t) => {
    await assertSameBytes(writeTemporary(scenario), await limitedTo(t, 2048), ...flags);
  });
}

for (const [name, scenario, limit] of [
  ['a tariff', game('open'), 512],
  ["a tariff with the feeder's limits", game('open', smallOnFeeder({ rounds: 3 })), 1200],
  ['a noisy reply with 100 samples of a settlement', game('noisy'), 2048],
  ['the offer of data center racks', withTasks(50), 2048],
]) {
  test(`a broker too small for ${name} is refused at the start, and the advised size works`, async (t) => {
    const [file, out] = [writeTemporary(scenario), newFolder()];
    const { code, stderr } = await stackelgrid(
      'run',
      file,
      '--out',
      out,
      '--nats',
      await limitedTo(t, limit),
    );
    assert.equal(code, 2, stderr);
    const [, advised] = new RegExp(`max_payload is ${limit} bytes, but ${name} can take (\\d+)`).exec(stderr);
    assert.ok(!existsSync(join(out, 'rounds.jsonl')));
    await assertSameBytes(file, await limitedTo(t, advised));
  });
}

test('a deployed DSO and data center each refuse a broker that is too small', async (t) => {
  const [folder, url] = await Promise.all([deploy(withTasks(50)), limitedTo(t, 512)]);
  for (const [machine, message] of [
    ['dso', /but a tariff can take/],
    ['data-center-racks', /but the offer of/],
  ]) {
    const { code, stderr } = await (await startMachine(t, folder, machine, [], ['--nats', url])).ended;
    assert.equal(code, 2, stderr);
    assert.match(stderr, message);
  }
});

test('a message beyond the limit crashes nobody: a reply becomes a failure, and any other is lost', async (t) => {
  const link = await openLink('farm', { servers: [await limitedTo(t, 1024)] }, 60);
  t.after(() => link.close());
  const [channel, heard] = [marketChannel('run'), []];
  link.listen(channel.from('farm'), z.any(), { onMessage: (message) => heard.push(message) });
  const long = { text: 'x'.repeat(2000) };
  const options = { link, channel, id: 'farm', caller: 'the DSO', schema: z.any() };
  const serving = serve({ ...options, deadlines: deadlinesSchema.parse({}), answer: async () => long });
  for (const request of [{ id: 'lost', ...long }, { id: 'short' }])
    link.publish(channel.all, JSON.stringify(request));
  const failure = await waitUntil('it fails', () => heard.find(({ type }) => type === 'failure'));
  assert.deepEqual([failure.request, failure.cause], ['short', 'internal-error']);
  link.publish(channel.all, JSON.stringify({ type: 'end' }));
  await serving;
});

test('the longest request that the protocol allows is within its bound', () => {
  const [negative, long] = [-0.0000012345678901234567, 0.0000012345678901234567];
  const factors = { shortageFactor: long, surplusFactor: long, persistence: long };
  const request = dsoMessageSchema.parse({
    version: 1,
    id: 'x'.repeat(80),
    day: 1099,
    type: 'settlement',
    tariff: { buyPrice: [negative], sellPrice: [negative], windIncentive: long },
    outcome: 'incentiveOnly',
    terms: {
      windError: long,
      samples: 10_000,
      ...factors,
      common: { correlation: long, seed: 'x'.repeat(64) },
    },
    firstSample: 20_000,
    sampleCount: 10_000,
    isLimited: true,
    limits: { minTrade: [negative], maxTrade: [negative] },
  });
  assert.equal(`${negative},`.length, NUMBER_BYTES);
  assert.ok(JSON.stringify(request).length <= REQUEST_FRAME_BYTES + 4 * NUMBER_BYTES);
});
