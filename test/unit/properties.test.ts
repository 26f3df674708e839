import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { solveDispatch } from '../../agents/vpp/dispatch.js';
import { uncoupledCost } from '../support/brute-force.js';
import { assertClose } from '../support/close.js';
import { assertFeasible, costOf, exactTrade } from '../support/dispatch-rules.js';
import { randomPlant, randomWorkload } from '../support/random-plant.js';

// For a longer hunt: PROPERTY_FACTOR=50 node --test dist/test/unit/properties.test.js
const FACTOR = Number(process.env.PROPERTY_FACTOR ?? 1);

function forAllSeeds(runs, check) {
  const property = fc.property(fc.noBias(fc.nat()), fc.constantFrom(1, 0.5, 0.25), check);
  fc.assert(property, { seed: 1, numRuns: runs * FACTOR, endOnFailure: true });
}

function solveAndCheck(problem, unit) {
  const dispatch = solveDispatch(problem);
  assertFeasible(problem, dispatch);
  assertClose(dispatch.cost, costOf(problem, dispatch), 1e-6 * unit, 'cost');
  assert.ok(dispatch.gap >= 0 && dispatch.gap <= 1e-6, `gap ${dispatch.gap}`);
  return dispatch;
}

test('a dispatch is feasible, proven, costs what it says, and is no dearer than at the baseline', () => {
  forAllSeeds(40, (seed, dt) => {
    const { plant, tariff, baseline, size, money } = randomPlant(seed, { steps: 23 + (seed % 3) });
    const [cost, baselineCost] = [tariff, baseline].map(
      (tariff) => solveAndCheck({ plant, tariff, dt }, size * money).cost,
    );
    assert.ok(cost <= baselineCost + 1e-6 * size * money, `${cost} against ${baselineCost}`);
  });
});

test('the cost equals an optimum found without a solver, where steps stand alone', () => {
  forAllSeeds(25, (seed, dt) => {
    const { plant, tariff, size, money } = randomPlant(seed);
    delete plant.storage;
    delete plant.tradeLimit;
    delete plant.turbine?.ramp;
    const problem = { plant, tariff, dt };
    assertClose(
      solveDispatch(problem).cost,
      uncoupledCost(problem, new Array(24).fill(0)),
      1e-6 * size * money,
      'cost',
    );
  });
});

test('at a zero feed-in price, wind is curtailed only at the trade limit', () => {
  forAllSeeds(25, (seed, dt) => {
    const { plant, baseline, size, money } = randomPlant(seed, { steps: 12 });
    plant.wind ??= plant.load.map((load) => 2 * load);
    const tariff = {
      ...baseline,
      buyPrice: baseline.buyPrice.map(Math.abs),
      sellPrice: plant.load.map(() => 0),
    };
    const dataCenter =
      seed % 4 === 0 ? { workload: randomWorkload(seed, size, dt, plant.load.length) } : undefined;
    const problem = { plant, tariff, dt, dataCenter };
    const dispatch = dataCenter ? solveDispatch(problem) : solveAndCheck(problem, size * money);
    exactTrade(plant, dispatch).forEach((trade, t) => {
      const room = trade + (plant.tradeLimit ?? Infinity);
      assertClose(Math.min(room, plant.wind[t] - dispatch.wind[t]), 0, 1e-6 * size, `idle wind in step ${t}`);
    });
  });
});

const COSTS = [
  ['turbine', 'quadraticCost'],
  ['turbine', 'linearCost'],
  ['storage', 'quadraticCost'],
  ['interruptible', 'price'],
];

test('from kW to GW the cost grows with the size, whichever costs are zero', () => {
  forAllSeeds(16, (seed, dt) => {
    const [small, ...larger] = [1e-3, 1, 1e3].map((scale) => {
      const { plant, tariff, money } = randomPlant(seed, { scale });
      COSTS.forEach(([device, cost], bit) => {
        if (plant[device] && (seed >> bit) & 1) plant[device][cost] = 0;
      });
      return solveAndCheck({ plant, tariff, dt }, scale * money).cost / (scale * money);
    });
    for (const cost of larger) assertClose(cost, small, 1e-6, 'cost per size');
  });
});

test('a reply does not depend on earlier solves', () => {
  const problemOf = (seed, dt) => {
    const { plant, tariff, size } = randomPlant(seed, { steps: 8 });
    return {
      plant,
      tariff,
      dt,
      dataCenter: seed % 2 ? { workload: randomWorkload(seed, size, dt, plant.load.length) } : undefined,
    };
  };
  forAllSeeds(10, (seed, dt) => {
    const problem = problemOf(seed, dt);
    const first = solveDispatch(problem);
    const other = problemOf(seed + 1, dt);
    solveDispatch(other);
    solveDispatch({ ...problem, tariff: other.tariff });
    assert.deepEqual(solveDispatch(problem), first);
  });
});
