import assert from 'node:assert/strict';
import { test } from 'node:test';
import { sum } from '../../agents/common/numbers.js';
import { randomStream } from '../../agents/common/random.js';
import { addRow, fixColumn, objectiveOf, sumTerms } from '../../agents/solver/program/program.js';
import { withModel } from '../../agents/solver/program/highs.js';
import { solve } from '../../agents/solver/solve.js';
import { buildModel } from '../../agents/vpp/model.js';
import { optimize } from '../../orchestrator/analysis/bound/optimize.js';
import { conclude } from '../../orchestrator/analysis/bound/record.js';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { plantOf } from '../../orchestrator/input/scenario/schema.js';
import { summarizeBound } from '../../orchestrator/report/bound.js';
import { assertClose } from '../support/close.js';

const HEADING = { scenario: 'test', currency: 'EUR', windIncentive: 0, objective: 'dayAhead' };

/** The least that a VPP's cheapest dispatches pay the DSO, if a MWh is worth `worth` to it. Squares have one optimum. */
function leastPayment(vpp, { buyPrice, sellPrice }, worth) {
  const tariff = { buyPrice, sellPrice, windIncentive: 0 };
  const { program, trade } = buildModel({ plant: plantOf(vpp), tariff, dt: 1 });
  const { values } = solve(program);
  const costs = program.columns.flatMap(({ cost, quadratic }, j) => (quadratic ? [] : [[j, cost]]));
  addRow(program, -Infinity, costs, sumTerms(costs, values) + 1e-9);
  program.columns = program.columns.map((column, j) => ({
    ...(column.quadratic ? fixColumn(column, values[j]) : column),
    cost: 0,
    quadratic: 0,
  }));
  trade.forEach(([[purchase], [sale]], t) => {
    program.columns[purchase].cost = buyPrice[t] - worth[t];
    program.columns[sale].cost = worth[t] - sellPrice[t];
  });
  return withModel(program, { presolve: 'off' }, (model) => {
    model.run();
    return objectiveOf(program, model.getSolution().colValue);
  });
}

/** Exact: the grid takes the worse of its two prices in each step, so every choice of those is tried. */
function leastRevenue({ grid, vpps }, prices) {
  const revenues = Array.from({ length: 2 ** grid.buyPrice.length }, (_, bits) => {
    const worth = grid.buyPrice.map((price, t) => ((bits >> t) & 1 ? price : grid.sellPrice[t]));
    return sum(vpps.map((vpp) => leastPayment(vpp, prices, worth)));
  });
  return Math.min(...revenues);
}

async function boundOf(scenario, start) {
  let findings;
  await optimize({ scenario, start, deadline: Date.now() + 600_000 }, (latest) => (findings = latest));
  return conclude(HEADING, findings);
}

const townAndFarm = (price) =>
  parseScenario({
    version: 1,
    grid: { buyPrice: [100], sellPrice: [20] },
    vpps: [
      { id: 'town', load: 10, interruptible: { share: 0.5, price } },
      { id: 'farm', wind: 12 },
    ],
  });

test("the tariff steps off an interruptible load's price, also at the band's edge and in print", async () => {
  for (const price of [90, 100]) {
    // Just below that price the town buys all 10 MW of wind that cost the DSO 20, and at it perhaps only 5.
    const scenario = await townAndFarm(price);
    const tie = { buyPrice: [price], sellPrice: [20] };
    assertClose(leastRevenue(scenario, tie), 5 * (price - 20), 1e-6);
    const bound = await boundOf(scenario, tie);
    assertClose(bound.bestKnown, 10 * (price - 20), 0.02);
    assertClose(leastRevenue(scenario, bound), bound.bestKnown, 1e-3);
    assert.deepEqual([bound.closed, bound.tieLoss], [true, undefined]);
    const [, printed] = /^0 +([\d.]+)/m.exec(summarizeBound({ ...bound, found: undefined }));
    assert.ok(Number(printed) < price, printed);
  }
});

test('on fleets full of ties, the least favourable dispatch pays what the bound reports', async () => {
  for (let seed = 0; seed < 12; seed++) {
    const random = randomStream('tied fleets', seed);
    const pick = (...options) => options[Math.floor(random() * options.length)];
    const series = (...options) => [0, 1, 2].map(() => pick(...options));
    const scenario = await parseScenario({
      version: 1,
      grid: { buyPrice: series(80, 100), sellPrice: series(20, 40) },
      vpps: [
        { id: 'town', load: series(4, 6, 8), interruptible: { share: 0.25, price: pick(60, 80, 90) } },
        { id: 'store', load: 1, storage: { maxPower: 1, capacity: 2, quadraticCost: pick(0, 0, 5) } },
        {
          id: 'farm',
          wind: series(0, 3, 9),
          turbine: { maxPower: 4, linearCost: pick(40, 50), quadraticCost: pick(0, 4) },
        },
      ],
    });
    const { bestKnown, tieLoss = 0, ...prices } = await boundOf(scenario);
    assertClose(leastRevenue(scenario, prices), bestKnown - tieLoss, 1e-4 * bestKnown, `seed ${seed}`);
    assert.equal(tieLoss, 0, `seed ${seed}`);
  }
});

test('a tie that remains is reported with its loss', () => {
  const findings = { baseline: 1, incentiveOnly: 1, bestKnown: 9, ceiling: 9, allowance: 0, frozen: [] };
  const summaryWith = (tieLoss) =>
    summarizeBound(conclude(HEADING, { ...findings, tieLoss, buyPrice: [2], sellPrice: [1] }));
  assert.match(summaryWith(3), /rests on a tie.* 3\.00 EUR/);
  assert.doesNotMatch(summaryWith(undefined), /rests on a tie/);
});
