import assert from 'node:assert/strict';
import { test } from 'node:test';
import { mean, sum } from '../../agents/common/numbers.js';
import { meanOfLowest } from '../../agents/common/tail.js';
import { settleImbalances } from '../../agents/dso/settlement.js';
import { drawWind, imbalanceWatts, windFor } from '../../agents/vpp/wind-error.js';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { csvPieces } from '../../orchestrator/results/table.js';
import { buildResult } from '../../orchestrator/results/result.js';
import { confidenceInterval, quartiles } from '../../orchestrator/results/statistics.js';
import { playInProcess } from '../../orchestrator/swarm/in-process.js';
import { assertClose } from '../support/close.js';
import { smallScenario } from '../support/scenarios.js';

const FACTORS = { shortageFactor: 2, surplusFactor: 0.5, gridShortageFactor: 3, gridSurplusFactor: 0.25 };
const prices = (buy, sell) => ({ buyPrice: [buy], sellPrice: [sell] });
const play = async (uncertainty) => playInProcess(await parseScenario({ ...smallScenario(), uncertainty }));

test('VPPs pay for their own imbalances, and the DSO for the net', () => {
  // Half an hour. Sample 0: 3 MW short and 1 MW over. Sample 1: 2 MW over.
  const totals = { positive: [3e6, 0], negative: [1e6, 2e6] };
  assert.deepEqual(settleImbalances(prices(100, 40), prices(80, 60), totals, FACTORS, 0.5), {
    imbalanceCharges: [(3 * 160 - 1 * 30) / 2, (-2 * 30) / 2],
    balancingCost: [(2 * 300) / 2, (-2 * 10) / 2],
  });
});

test('at negative prices an imbalance is still worse than a trade', () => {
  // A shortage costs −20 + 20 = 0 instead of earning 20; a surplus costs 30 + 15 instead of 30.
  const totals = { positive: [1e6, 0], negative: [0, 1e6] };
  assert.deepEqual(settleImbalances(prices(-10, -40), prices(-20, -30), totals, FACTORS, 1), {
    imbalanceCharges: [0, 45],
    balancingCost: [10, 70],
  });
});

test('a VPP that planned to curtail delivers no more than it scheduled', () => {
  const imbalances = [4, 4, 3, 3, 3, 3.9999].map((scheduled, t) =>
    imbalanceWatts(4, scheduled, [5, 2.5, 5, 3.5, 2, 5][t]),
  );
  assert.deepEqual(imbalances, [-1e6, 1.5e6, 0, 0, 1e6, -1_000_100]);
});

test('wind that was kept serves once, and only for the same forecast and terms', () => {
  const draw = [[4, 5], { windError: 0.2 }, 1, 'seed', 0, 3];
  const first = windFor(true, ...draw);
  assert.deepEqual([windFor(false, ...draw) === first, windFor(true, ...draw) === first], [true, false]);
  for (const other of [draw.with(0, [4, 6]), draw.with(1, { windError: 0.3 }), draw.with(5, 2)])
    assert.deepEqual(windFor(true, ...other), drawWind(...other));
});

test("the wind's errors have the stated spread, and wind is never negative", () => {
  const draws = [...drawWind(Array(20_000).fill(10), { windError: 0.15 }, 1, 'seed', 0, 1)];
  assertClose(mean(draws), 10, 0.04);
  assertClose(Math.sqrt(mean(draws.map((wind) => (wind - 10) ** 2))), 1.5, 0.03);
  assert.equal(Math.min(...[...drawWind(Array(100).fill(1), { windError: 3 }, 1, 'seed', 0, 1)]), 0);
});

test('with no error the result is the day-ahead one', async () => {
  const result = buildResult(await play({ windError: 0, samples: 7 }));
  for (const name of ['baseline', 'optimized']) {
    const { revenues, mean, meanOfWorst5Percent, confidenceInterval, quartiles } = result.uncertainty[name];
    const figures = [...revenues, mean, meanOfWorst5Percent, ...confidenceInterval, ...quartiles];
    assert.deepEqual(new Set(figures), new Set([result[name].dsoRevenue]));
  }
});

test('money balances across VPPs, DSO and grid, also when samples come in batches', async () => {
  const record = await play({ samples: 4000, ...FACTORS });
  const result = buildResult(record);
  const { grid } = result;
  for (const name of ['baseline', 'optimized']) {
    const { vpps, buyPrice, sellPrice } = result[name];
    const batches = record.exchanges.filter(
      ({ sent }) => sent.type === 'settlement' && sent.outcome === name,
    );
    assert.equal(batches.length, 2);
    const bill = (trade, buy, sell) => sum(trade.map((power, t) => power * (power > 0 ? buy : sell)[t % 6]));
    const netOf = (series) => series[0].map((_, k) => sum(series.map((values) => values[k])));
    const paidByVpps = sum(
      vpps.map(({ trade, imbalanceCost }) => bill(trade, buyPrice, sellPrice) + imbalanceCost),
    );
    const net = batches.flatMap(({ received }) => netOf(received.replies.map(({ watts }) => watts)));
    const balancing = bill(
      net,
      grid.buyPrice.map((p) => 3 * p),
      grid.sellPrice.map((p) => p - 0.75 * Math.abs(p)),
    );
    const paidToGrid =
      bill(netOf(vpps.map(({ trade }) => trade)), grid.buyPrice, grid.sellPrice) + balancing / 1e6 / 4000;
    assertClose(result.uncertainty[name].mean, paidByVpps - paidToGrid, 1e-7);
    assertClose(mean(result.uncertainty[name].revenues), paidByVpps - paidToGrid, 1e-7);
  }
  const actualIn = (name) => record.dispatches.get('farm').outcomes[name].settlement.actualWind;
  assert.deepEqual(actualIn('baseline'), actualIn('optimized'));
});

test("the statistics match Student's table and sums done on paper", () => {
  for (const [count, t] of [
    [2, 12.706],
    [5, 2.776],
    [10, 2.262],
    [100, 1.984],
  ]) {
    const values = Array.from({ length: count }, (_, i) => i);
    assertClose(confidenceInterval(values, 0)[1] / Math.sqrt((count + 1) / 12), t, 1e-3);
  }
  assert.equal(confidenceInterval([3], 3), undefined);
  assert.deepEqual(quartiles([5, 1, 4, 2, 3]), [2, 3, 4]);
  assertClose(meanOfLowest([10, 1, 4, ...Array(27).fill(20)], 0.05), (1 + 0.5 * 4) / 1.5, 1e-12);
});

test('text in a table is no formula, and a negative number stays one', () => {
  assert.equal(
    [
      ...csvPieces({ columns: [...'abc'].map((name) => ({ name })), rows: () => [[['=1+1', -2, '@x,y']]] }),
    ].join(''),
    `a,b,c\n'=1+1,-2,"'@x,y"\n`,
  );
});
