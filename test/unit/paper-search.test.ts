import assert from 'node:assert/strict';
import { test } from 'node:test';
import { randomStream } from '../../agents/common/random.js';
import { dsoRevenue } from '../../agents/dso/revenue.js';
import { fitKriging } from '../../agents/dso/search/kriging.js';
import { paperSearch } from '../../agents/dso/search/paper.js';
import { latinHypercube } from '../../agents/dso/search/unit-cube.js';
import { assertClose, assertWithin } from '../support/close.js';

const band = { buyPrice: [100, 0.3, -10], sellPrice: [20, 0.1, -50] };
const flat =
  (megawatts) =>
  ({ buyPrice }) => ({ purchases: buyPrice.map(() => megawatts), sales: buyPrice.map(() => megawatts) });
const elastic = ({ buyPrice, sellPrice }) => ({
  purchases: buyPrice.map((price) => 110 - price),
  sales: sellPrice.map((price) => Math.max(0, price - 10)),
});

/** Plays a search, and checks the bounds of every tariff that it proposes. */
function play(grid, respond, { seed = 1, rounds = 20, played = (prices) => prices } = {}) {
  const search = paperSearch({ grid, dt: 1, rounds, random: randomStream('search', seed) });
  return Array.from({ length: rounds }, (_, round) => {
    const proposed = round === 0 ? grid : search.ask();
    grid.buyPrice.forEach((highest, t) => {
      assertWithin(proposed.sellPrice[t], grid.sellPrice[t], proposed.buyPrice[t], 0, `sellPrice[${t}]`);
      assertWithin(proposed.buyPrice[t], grid.sellPrice[t], highest, 0, `buyPrice[${t}]`);
    });
    const prices = played(proposed);
    const trades = respond(prices);
    const observation = { ...prices, ...trades, revenue: dsoRevenue(grid, prices, trades, 1) };
    search.tell(observation);
    return observation;
  });
}

for (const [name, grid, respond, options] of [
  ['a flat response', band, flat(2)],
  ['no trade at all', band, flat(0)],
  ['the same sample in every round', band, elastic, { played: () => band }],
  ['a band of zero width in one step', { ...band, sellPrice: [20, 0.3, -50] }, elastic],
  ['a band of zero width in all steps', { ...band, sellPrice: band.buyPrice }, elastic],
]) {
  test(`stays in bounds with ${name}`, () => {
    for (const seed of [1, 2]) play(grid, respond, { ...options, seed });
  });
}

test('comes close to a known optimum', () => {
  // With x traded each way, revenue is ((110 − x) − (10 + x))·x: 1250 at x = 25, against 800 in round 1.
  const revenues = play({ buyPrice: [100], sellPrice: [20] }, elastic, { rounds: 40 }).map(
    ({ revenue }) => revenue,
  );
  assert.equal(revenues[0], 800);
  assertWithin(Math.max(...revenues), 0.99 * 1250, 1250, 1e-9, 'best revenue');
});

test('the seed decides the tariffs', () => {
  const [first, again, other] = [1, 1, 2].map((seed) => play(band, elastic, { seed, rounds: 10 }));
  assert.deepEqual(again, first);
  assert.notDeepEqual(other, first);
});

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
