import assert from 'node:assert/strict';
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { mean, times } from '../../agents/common/numbers.js';
import { randomStream, standardNormal } from '../../agents/common/random.js';
import { collectReplies } from '../../agents/dso/replies.js';
import { METHODS } from '../../agents/dso/search/methods.js';
import { SURVEY_ROUNDS } from '../../agents/dso/search/survey/search.js';
import { createConcealer as concealerOf } from '../../agents/vpp/privacy/conceal.js';
import { openLedger } from '../../agents/vpp/privacy/ledger.js';
import { clipReleases } from '../../agents/vpp/privacy/noise.js';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { runPage } from '../../orchestrator/report/run/page.js';
import { summarize } from '../../orchestrator/report/run/summary.js';
import { formatAmount } from '../../orchestrator/results/amounts.js';
import { buildResult } from '../../orchestrator/results/result.js';
import { playInProcess } from '../../orchestrator/swarm/in-process.js';
import { dealKeys } from '../../orchestrator/swarm/keys.js';
import { splitIntoRoles } from '../../orchestrator/swarm/roles.js';
import { dsoMessageSchema } from '../../protocol/market.js';
import { dsoRevenue } from '../../protocol/tariff.js';
import { newFolder } from '../support/cli.js';
import { assertClose, assertWithin } from '../support/close.js';
import { smallScenario } from '../support/scenarios.js';

const createConcealer = (...parts) => concealerOf(...parts).conceal;
const ids = (count) => times(count, (i) => `v${i}`);
const request = (id, steps = 2, price = 1) => ({
  version: 1,
  id,
  day: 0,
  type: 'tariff',
  tariff: { buyPrice: Array(steps).fill(price), sellPrice: Array(steps).fill(0), windIncentive: 0 },
});
const fleet = (count, noise) =>
  [...dealKeys(ids(count), noise)].map(([id, keys]) =>
    createConcealer(id, keys, { past: [], append: () => 0 }),
  );
function open(replies) {
  const steps = (Buffer.byteLength(replies[0], 'base64') / 8 - 1) / 2;
  const { take, answer } = collectReplies({ privacy: { mode: 'secure-sum' } }, request('', steps), true);
  replies.forEach((words, place) => take({ type: 'masked', words }, place));
  return answer().totals;
}
const plan = (sigma, releases) => ({
  tariff: { clip: 1, sigma, releases },
  settlement: { clip: 0, sigma: 0, releases: 0 },
  isDiscrete: true,
});

test('masks cancel in the whole sum, and in no part of it', () => {
  for (const count of [2, 3, 40]) {
    const replies = fleet(count).map((conceal) => conceal(request('a'), [5, -7e13]));
    assert.deepEqual(open(replies), { positive: [5 * count, 0], negative: [0, 7e13 * count] });
    for (const part of [replies.slice(1), replies.slice(0, 1)])
      assert.throws(() => open(part), /do not cancel/);
  }
});

test('each VPP has about 2·log₂ N peers, who have it too', () => {
  const keys = dealKeys(ids(200));
  for (const [id, { peers }] of keys) {
    assert.equal(peers.length, 16);
    assert.ok(peers.every((peer) => keys.get(peer.id).peers.some((back) => back.id === id)));
  }
});

test('a mask never covers two values, whatever the id says and across a restart', () => {
  const [file, keys] = [join(newFolder(), 'ledger.jsonl'), dealKeys(ids(3)).get('v0')];
  const first = createConcealer('v0', keys, openLedger(file))(request('a'), [1, 2]);
  appendFileSync(file, '{"version":1,"requ');
  const restarted = createConcealer('v0', keys, openLedger(file));
  assert.equal(restarted(request('a'), [1, 2]), first);
  assert.throws(() => restarted(request('a'), [1, 3]), { code: 'privacy-refused' });
  assert.notEqual(restarted(request('a', 2, 9), [1, 2]).slice(0, 10), first.slice(0, 10));
  assert.equal(openLedger(file).past.length, 2);
});

test('a VPP stops at its budget, also across a restart, and repeats cost nothing', () => {
  const [file, keys] = [join(newFolder(), 'ledger.jsonl'), dealKeys(ids(3), plan(1, 2)).get('v0')];
  const answer = (id) => createConcealer('v0', keys, openLedger(file))(request(id), [1, 2]);
  const [first] = ['a', 'b'].map(answer);
  assert.equal(answer('a'), first);
  assert.throws(() => answer('c'), /budget is spent/);
  assert.throws(() => concealerOf('v0', keys, openLedger(file)).admit(request('c')), /budget is spent/);
});

test('the totals carry the planned noise around the clipped trades', () => {
  const members = fleet(4, plan(0.5, 10));
  const totals = times(10, (k) =>
    open(members.map((conceal) => conceal(request(`r${k}`, 400), Array(400).fill(3e6)))),
  );
  for (const [side, expected] of [
    ['positive', 4],
    ['negative', 0],
  ]) {
    const errors = totals.flatMap((total) => total[side]).map((watts) => watts / 1e6 - expected);
    assertClose(mean(errors), 0, 0.05);
    assertClose(Math.sqrt(mean(errors.map((error) => error ** 2))), 0.5, 0.035);
  }
  assert.deepEqual(clipReleases([6e6, -8e6, 0, 0, 1, 2, 3, 4], 4, 2.5), [3e6, -4e6, 0, 0, 1, 2, 3, 4]);
});

test("a deployment's noise and fingerprint do not follow from the scenario", async () => {
  const days = [await parseScenario({ ...smallScenario(), privacy: { mode: 'noisy' } })];
  const secrets = (hasSecrets) =>
    splitIntoRoles({ days, hasSecrets }).vpps.flatMap((vpp) => [
      vpp.privacy.noise.secret,
      vpp.days[0].fingerprint,
    ]);
  assert.deepEqual(secrets(false), secrets(false));
  assert.equal(new Set([...secrets(true), ...secrets(true)]).size, 2 * (3 + 1));
});

test("a noisy result gives the true revenue beside the DSO's estimate", async () => {
  const record = await playInProcess(await parseScenario({ ...smallScenario(), privacy: { mode: 'noisy' } }));
  const result = buildResult(record);
  const plain = await parseScenario(smallScenario());
  const { buyPrice, sellPrice, windIncentive, estimatedRevenue } = result.optimized;
  const { evaluated } = buildResult(
    await playInProcess(plain, { evaluate: { buyPrice, sellPrice, windIncentive } }),
  );
  assert.equal(result.optimized.dsoRevenue, evaluated.dsoRevenue);
  assert.notEqual(estimatedRevenue, evaluated.dsoRevenue);
  assert.deepEqual(result.uncertainty.baseline, buildResult(await playInProcess(plain)).uncertainty.baseline);
  assert.match(summarize(result), /too few to hide among[^]*comes from the seed/);

  const alone = buildResult({ ...record, dispatches: new Map() });
  assert.deepEqual([alone.optimized.dsoRevenue, alone.optimized.isEstimate], [estimatedRevenue, true]);
  assert.equal(alone.uncertainty, undefined);
  for (const text of [summarize(alone), JSON.stringify(runPage(alone))]) {
    assert.match(text, /mostly noise/);
    assert.ok(!text.includes(formatAmount(estimatedRevenue)) && !text.includes('balancing'));
  }
  const settlements = record.exchanges.filter(({ kind }) => kind === 'settlement');
  assert.deepEqual(
    new Set(settlements.flatMap(({ received }) => Object.values(received.totals).flat())),
    new Set([0]),
  );
});

/** The revenue per step of the tariff that the search keeps, where the totals rise by `slope` MW per unit of price. */
function searchUnderNoise(seed, noise, slope) {
  const grid = { buyPrice: Array(24).fill(100), sellPrice: Array(24).fill(20) };
  const random = randomStream('noise', seed);
  const respond = ({ buyPrice, sellPrice }, sigma) => ({
    purchases: buyPrice.map((price) => 10 + slope * (100 - price) + sigma * standardNormal(random)),
    sales: sellPrice.map((price) => 10 + slope * (price - 20) + sigma * standardNormal(random)),
  });
  const search = METHODS.curves({ grid, dt: 1, rounds: 80, noise, baseline: respond(grid, noise), random });
  const played = [];
  for (let prices = grid; prices; prices = search.ask()) {
    search.tell({ ...prices, ...respond(prices, noise) });
    played.push(prices);
  }
  assert.equal(played.length, SURVEY_ROUNDS);
  const chosen = played[search.recommend().round - 1];
  return dsoRevenue(grid, chosen, respond(chosen, 0), 1) / 24;
}

test('under noise the search finds most of a clear gain, and invents none', () => {
  // A step earns 800 at the grid's prices. With a slope of 1 it can earn 1,250, and with none every concession loses.
  assertWithin(searchUnderNoise(0, 2, 1), 1100, 1250, 0, 'revenue per step');
  for (let seed = 0; seed < 6; seed++) assert.equal(searchUnderNoise(seed, 10, 0), 800);
});

test('fleets that cannot hide are refused', async () => {
  const { vpps } = smallScenario();
  for (const [few, message] of [
    [vpps.slice(2), /one is too few/],
    [[...vpps, { id: 'guest', external: true }], /external VPP guest/],
  ]) {
    await assert.rejects(
      parseScenario({ ...smallScenario(), vpps: few, privacy: { mode: 'secure-sum' } }),
      message,
    );
  }
});

test('no settlement terms are let in that could make a VPP overflow', () => {
  const terms = { windError: 10, samples: 1, shortageFactor: 1000, surplusFactor: 0 };
  const accepts = (change) =>
    dsoMessageSchema.safeParse({
      ...request('a'),
      type: 'settlement',
      outcome: 'baseline',
      terms: { ...terms, ...change },
      firstSample: 0,
      sampleCount: 1,
    }).success;
  assert.deepEqual(
    [{}, { windError: 1e300 }, { shortageFactor: 1e308 }, { surplusFactor: -1e308 }].map(accepts),
    [true, false, false, false],
  );
});
