import assert from 'node:assert/strict';
import { test } from 'node:test';
import { findBoundsFault } from '../../agents/dso/forms/band.js';
import { tradesOf } from '../../agents/dso/totals.js';
import { dsoRevenue } from '../../protocol/tariff.js';

const grid = { buyPrice: [100, 80, -10], sellPrice: [40, 20, -50] };
const tariff = { buyPrice: [90, 60, -20], sellPrice: [50, 30, -40] };
const trades = { purchases: [5, 1, 4], sales: [2, 4, 4] };

test('revenue with a net purchase, a net sale, and a balanced step at negative prices', () => {
  // 450 − 100 − 300 = 50;  60 − 120 + 60 = 0;  −80 + 160 = 80
  assert.equal(dsoRevenue(grid, tariff, trades, 1), 130);
  assert.equal(dsoRevenue(grid, tariff, trades, 0.25), 32.5);
});

test("at the grid's prices the DSO earns the spread on what it nets", () => {
  assert.equal(dsoRevenue(grid, grid, trades, 1), 60 * 2 + 60 * 1 + 40 * 4);
});

test('a discount on power that comes from the grid is a loss', () => {
  assert.equal(dsoRevenue(grid, tariff, { purchases: [1, 1, 1], sales: [0, 0, 0] }, 1), -10 - 20 - 10);
});

test('purchases and sales are summed apart and exactly', () => {
  const replies = [
    [100_000, -1],
    [200_000, 0],
    [-700_000, -2],
  ].map((watts, i) => ({ id: `v${i}`, watts }));
  assert.deepEqual(
    tradesOf({ sent: { tariff: { buyPrice: [1, 1], sellPrice: [0, 0] } }, received: { replies } }),
    { purchases: [0.3, 0], sales: [0.7, 3e-6] },
  );
});

test('a price out of bounds is named with its step', () => {
  assert.equal(findBoundsFault(grid, grid), undefined);
  assert.equal(findBoundsFault(grid, tariff), undefined);
  for (const [change, message] of [
    [{ buyPrice: [90, 81, -20] }, /^buyPrice\[1\] is 81, above grid.buyPrice\[1\]/],
    [{ sellPrice: [50, 30, -51] }, /^grid.sellPrice\[2\] is -50, above sellPrice\[2\]/],
    [{ sellPrice: [91, 30, -40] }, /^sellPrice\[0\] is 91, above buyPrice\[0\]/],
    [{ buyPrice: [NaN, 60, -20] }, /buyPrice\[0\] at NaN/],
    [{ buyPrice: [90] }, /buyPrice has 1 values, but the day has 3/],
  ]) {
    assert.match(findBoundsFault(grid, { ...tariff, ...change }), message);
  }
});
