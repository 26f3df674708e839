import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { times } from '../../agents/common/numbers.js';
import { solveDispatch } from '../../agents/vpp/dispatch.js';
import { createVppResponder } from '../../agents/vpp/responder.js';
import { openTally } from '../../agents/vpp/terms/gate.js';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { playInProcess } from '../../orchestrator/swarm/in-process.js';
import { splitIntoRoles } from '../../orchestrator/swarm/roles.js';
import { seal } from '../../protocol/envelope.js';
import { newFolder } from '../support/cli.js';
import { smallScenario } from '../support/scenarios.js';

const { grid } = smallScenario();
const uncertainty = { samples: 20, correlation: 0.5, persistence: 0.25 };
const tariffAt = (k) => ({ ...grid, buyPrice: grid.buyPrice.with(0, 41 - k / 10), windIncentive: 19 });
const round = (k, tariff = tariffAt(k), day = 0) => seal(`${k}`, { day, type: 'tariff', tariff });

/** The wind farm of a two-day game. Each call of `start` is a restart that keeps only its files. */
async function farm({
  mode = 'open',
  rounds = 3,
  objective = 'dayAhead',
  evaluate = undefined,
  carryOver = undefined,
} = {}) {
  const dso = { windIncentive: 19, rounds, objective };
  const day = await parseScenario({ ...smallScenario(), dso, uncertainty, carryOver, privacy: { mode } });
  const role = splitIntoRoles({ days: [day, { ...day, seed: 2 }], evaluate }).vpps[1];
  const [file, solved] = [join(newFolder(), 'tally.jsonl'), []];
  const start = () =>
    createVppResponder(role, {
      follower: (problem) => (solved.push(problem), solveDispatch(problem)),
      keep: () => undefined,
      openLedger: () => ({ past: [], append: () => undefined }),
      openTally: () => openTally(file),
      openStates: () => ({ past: [], append: () => undefined }),
    });
  const terms = role.days[0].terms.settlement;
  const settlement = (k, change = {}) =>
    seal('s', {
      day: 0,
      type: 'settlement',
      tariff: tariffAt(k),
      outcome: 'optimized',
      terms,
      firstSample: 0,
      sampleCount: 1,
      ...change,
    });
  return { role, start, solved, terms, settlement };
}

test('a VPP answers prices that are off its terms only by rounding, as it does the exact ones', async () => {
  const answer = (await farm()).start();
  const exact = { buyPrice: grid.buyPrice, sellPrice: grid.sellPrice.with(2, 97), windIncentive: 19 };
  const off = {
    buyPrice: exact.buyPrice.with(0, 41 + 1e-14),
    sellPrice: exact.sellPrice.with(1, -1e-15).with(2, 97 + 2e-14),
    windIncentive: 19 + 4e-15,
  };
  assert.deepEqual((await answer(round(1, off))).watts, (await answer(round(0, exact))).watts);
  await assert.rejects(answer(round(2, { ...exact, buyPrice: grid.buyPrice.with(0, 41.000001) })), /outside/);
});

for (const mode of ['open', 'secure-sum', 'noisy']) {
  test(`in ${mode} mode a VPP refuses what it did not agree to, before it solves anything`, async () => {
    const { start, solved, terms, settlement } = await farm({ mode });
    const answer = start();
    const withTerms = (change) => settlement(0, { terms: { ...terms, ...change } });
    for (const [request, message] of [
      [round(0, { ...tariffAt(0), buyPrice: grid.buyPrice.with(2, 100_000) }), /buyPrice\[2\] is 100000/],
      [round(0, { ...tariffAt(0), sellPrice: grid.sellPrice.with(1, -0.01) }), /sellPrice\[1\]/],
      [round(0, { ...tariffAt(0), windIncentive: 18 }), /19 was agreed/],
      [round(0, { ...tariffAt(1), windIncentive: 0 }), /19 was agreed/],
      [settlement(-1), /outside the agreed band/],
      [settlement(0, { firstSample: 19, sampleCount: 2 }), /samples end at 19/],
      ...[
        { windError: 10 },
        { samples: 21 },
        { shortageFactor: 1 },
        { surplusFactor: 1 },
        { persistence: 0.9 },
        { common: undefined },
        { common: { ...terms.common, correlation: 1 } },
        { common: { ...terms.common, seed: 'another' } },
      ].map((change) => [withTerms(change), /settlement terms/]),
      [settlement(0, { day: 1 }), /settlement terms/],
    ])
      await assert.rejects(answer(request), { code: 'outside-terms', message });
    await assert.rejects(answer(round(0, tariffAt(0), 2)), /no day 2/);
    assert.equal(solved.length, 0);
    await answer(round(0, { ...grid, windIncentive: 0 }));
    await answer(settlement(0, { firstSample: 19 }));
  });
}

for (const mode of ['open', 'secure-sum']) {
  test(`in ${mode} mode the count outlives restarts, with one spare; repeats are free and days apart`, async () => {
    const { start, settlement } = await farm({ mode });
    const replies = [];
    for (let k = 0; k < 1 + 3 + 1; k++) replies.push(await start()(round(k)));
    for (const request of [round(5), round(5, tariffAt(0)), round(0, tariffAt(5)), settlement(5)])
      await assert.rejects(start()(request), { code: 'requests-spent' });
    for (const [k, reply] of replies.entries()) assert.deepEqual(await start()(round(k)), reply);
    await start()(settlement(4));
    await start()(round(5, tariffAt(5), 1));
  });
}

test('settlements use up tariffs, and have counts of their own in which batches are free', async () => {
  const { start, settlement } = await farm({ rounds: 9, objective: 'settled' });
  const answer = start();
  const steering = (k, firstSample = 20) => settlement(k, { firstSample });
  for (let k = 0; k < 3; k++) for (const firstSample of [0, 7]) await answer(settlement(k, { firstSample }));
  await assert.rejects(answer(settlement(3)), /3 agreed settledTariffs/);
  for (let k = 3; k < 3 + (1 + 2 + 4); k++) for (const first of [20, 1019]) await answer(steering(k, first));
  await assert.rejects(answer(steering(3, 1020)), { code: 'outside-terms' });
  await assert.rejects(answer(steering(0)), /7 agreed steeredTariffs/);
  await assert.rejects(answer(settlement(0, { firstSample: 19, sampleCount: 2 })), /steeredTariffs/);
  await answer(round(10));
  await assert.rejects(answer(round(11)), /11 agreed tariffs/);
});

test('an evaluation is one tariff and no settlement, and a day without terms takes anything', async () => {
  const { role, start, settlement } = await farm({ evaluate: tariffAt(0) });
  await start()(round(0));
  await assert.rejects(start()(round(1)), { code: 'requests-spent' });
  await assert.rejects(start()(settlement(0)), /no settlement was agreed/);
  delete role.days[0].terms;
  await start()(round(1, { ...tariffAt(-999), windIncentive: 7 }));
});

test('a search that visits every kind of curtailment, one step at a time, stays within the terms', async () => {
  const band = { buyPrice: [41, 43, 97, 0, -1, 47], sellPrice: [-5, -4, 31, -3, -9, 11] };
  const proposals = [0, 1, 3].flatMap((t) => [
    { ...band, sellPrice: band.sellPrice.with(t, 0) },
    { ...band, buyPrice: band.buyPrice.with(t, -1) },
  ]);
  proposals.push(...times(6, (k) => ({ ...band, buyPrice: band.buyPrice.with(2, 90 - 5 * k) })));
  const dso = { objective: 'settled', rounds: 13 };
  const scenario = await parseScenario({ ...smallScenario(), grid: band, dso });
  const search = () => ({ ask: () => proposals.shift(), tell: () => undefined });
  const { exchanges } = await playInProcess(scenario, { search });
  const steered = new Set(exchanges.filter(({ kind }) => kind === 'steering').map(({ round }) => round));
  assert.ok(steered.size >= 1 + 6);
  assert.equal(splitIntoRoles({ days: [scenario] }).vpps[0].days[0].terms.most.steeredTariffs, 1 + 6 + 4);
});

test('under noise a day is committed at one tariff, since a second state would show whether states matter', async () => {
  const { start, solved, settlement } = await farm({ mode: 'noisy', carryOver: true });
  const carry = (chain) => ({ chain, commits: true, tomorrow: { ...grid, windIncentive: 0 } });
  const commit = (k, chain = 'optimized') => ({ ...round(k), carry: carry(chain) });
  const answer = start();
  await answer(commit(1));
  await answer(settlement(1, { carry: carry('optimized') }));
  for (const again of [answer, start()]) await assert.rejects(again(commit(2)), { code: 'privacy-refused' });
  assert.ok(solved.every(({ tariff }) => tariff.buyPrice[0] === tariffAt(1).buyPrice[0]));
  await answer(commit(2, 'other'));
});
