import assert from 'node:assert/strict';
import { test } from 'node:test';
import { randomStream } from '../../agents/common/random.js';
import { fitKriging } from '../../agents/dso/search/kriging.js';
import { METHODS } from '../../agents/dso/search/methods.js';
import { latinHypercube } from '../../agents/dso/search/unit-cube.js';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { buildGameResult } from '../../orchestrator/results/result.js';
import { playInProcess } from '../../orchestrator/swarm/in-process.js';
import { dsoRevenue } from '../../protocol/tariff.js';
import { assertClose, assertWithin } from '../support/close.js';
import { readCase } from '../support/scenarios.js';

const band = { buyPrice: [100, 0.3, -10], sellPrice: [20, 0.1, -50] };
const flat =
  (megawatts) =>
  ({ buyPrice }) => ({ purchases: buyPrice.map(() => megawatts), sales: buyPrice.map(() => megawatts) });
const elastic = ({ buyPrice, sellPrice }) => ({
  purchases: buyPrice.map((price) => 110 - price),
  sales: sellPrice.map((price) => Math.max(0, price - 10)),
});

/** Plays a search until it stops, and checks the bounds of every tariff that it proposes. */
function play(method, grid, respond, { seed = 1, rounds = 30, dt = 1, played = (prices) => prices } = {}) {
  const search = METHODS[method]({ grid, dt, rounds, random: randomStream('search', seed) });
  const observations = [];
  for (let proposed = grid; proposed && observations.length < rounds; proposed = search.ask()) {
    grid.buyPrice.forEach((highest, t) => {
      assertWithin(proposed.sellPrice[t], grid.sellPrice[t], proposed.buyPrice[t], 0, `sellPrice[${t}]`);
      assertWithin(proposed.buyPrice[t], grid.sellPrice[t], highest, 0, `buyPrice[${t}]`);
    });
    const prices = played(proposed);
    const trades = respond(prices);
    observations.push({ ...prices, ...trades, revenue: dsoRevenue(grid, prices, trades, dt) });
    search.tell(observations.at(-1));
  }
  return observations;
}

for (const method of Object.keys(METHODS)) {
  test(`${method} stays in bounds with flat responses, duplicates and bands of zero width`, () => {
    for (const [grid, respond, options] of [
      [band, flat(2)],
      [band, flat(0)],
      [band, elastic, { played: () => band }],
      [band, elastic, { dt: 0.25 }],
      [{ ...band, sellPrice: [20, 0.3, -50] }, elastic],
      [{ ...band, sellPrice: band.buyPrice }, elastic],
    ]) {
      assert.ok(play(method, grid, respond, options).length > 0);
    }
  });

  test(`the seed decides the tariffs of ${method}`, () => {
    const [first, again, other] = [1, 1, 2].map((seed) => play(method, band, elastic, { seed, rounds: 10 }));
    assert.deepEqual(again, first);
    assert.notDeepEqual(other, first);
  });
}

for (const method of ['curves', 'paper']) {
  test(`${method} comes close to a known optimum`, () => {
    // With x traded each way, revenue is ((110 − x) − (10 + x))·x: 1250 at x = 25, against 800 in round 1.
    const revenues = play(method, { buyPrice: [100], sellPrice: [20] }, elastic, { rounds: 40 }).map(
      ({ revenue }) => revenue,
    );
    assert.equal(revenues[0], 800);
    assertWithin(Math.max(...revenues), 0.99 * 1250, 1250, 1e-9, 'best revenue');
  });
}

test('curves stops by itself when nothing is to be gained', () => {
  assertWithin(play('curves', band, flat(2), { rounds: 1000 }).length, 20, 50, 0, 'rounds');
});

for (const name of ['convex', 'kilowatt-scale']) {
  test(`curves captures 80% of the attainable gain of ${name} in 30 rounds`, async () => {
    const scenario = await parseScenario({ ...readCase(name), dso: { rounds: 30 } });
    const { baseline, optimized } = buildGameResult(await playInProcess(scenario));
    const { optimum } = readCase('expected').convex;
    const share =
      (optimized.dsoRevenue / baseline.dsoRevenue - 1) / (optimum.bestKnown / optimum.baseline - 1);
    assertWithin(share, 0.8, 1.01, 0, 'share');
    const idle = optimized.buyPrice.flatMap((price, t) =>
      optimized.purchases[t] === 0 ? [price - baseline.buyPrice[t]] : [],
    );
    assert.deepEqual(new Set(idle), new Set([0]));
  });
}

test('Kriging passes through its samples, and averages duplicates that disagree', () => {
  const predict = fitKriging(
    [[0], [0.5], [0.5], [1]],
    [
      [1, 7],
      [2, 7],
      [4, 7],
      [9, 7],
    ],
  );
  for (const [x, expected] of [
    [0, 1],
    [0.5, 3],
    [1, 9],
  ])
    assertClose(predict([x])[0], expected, 1e-2);
  assert.equal(predict([0.3])[1], 7);
});

test('a Latin hypercube has one sample in each slice of every axis', () => {
  const points = latinHypercube(5, 6, randomStream('cube'));
  for (let axis = 0; axis < 6; axis++) {
    assert.deepEqual(points.map((point) => Math.floor(point[axis] * 5)).sort(), [0, 1, 2, 3, 4]);
  }
});
