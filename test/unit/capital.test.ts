import assert from 'node:assert/strict';
import { test } from 'node:test';
import { annuityOf, paybackYearsOf } from '../../agents/common/capital.js';
import { capitalCostOf } from '../../agents/vpp/day-cost.js';
import { sweepTable } from '../../orchestrator/analysis/sweep.js';
import { fleetCostsOf } from '../../orchestrator/analysis/sweep-vpps.js';
import { parseScenario, playGame, solveVpp } from '../../orchestrator/index.js';
import { capitalParagraphs, periodCapital } from '../../orchestrator/report/capital.js';
import { summarize } from '../../orchestrator/report/run/summary.js';
import { summarizeSweep } from '../../orchestrator/report/sweep.js';
import { dsoCapitalOf } from '../../orchestrator/results/dso-capital.js';
import { buildResult } from '../../orchestrator/results/result.js';
import { playInProcess } from '../../orchestrator/swarm/in-process.js';
import { assertClose } from '../support/close.js';
import { range } from '../support/tables.js';

test('the annuity and the payback are those worked out by hand', () => {
  // 121 after one year and after two are worth 110 and 100 today.
  assertClose(annuityOf(210, { years: 2, discountRate: 0.1 }), 121, 1e-9);
  assertClose(paybackYearsOf(210, 121, { years: 9, discountRate: 0.1 }), 2, 1e-9);
  assertClose(annuityOf(1000, { years: 10, discountRate: 0.05 }), 129.5046, 1e-4);
  assert.equal(annuityOf(1000, { years: 8 }), 125);
  assert.equal(annuityOf(1000, { years: 8, discountRate: 1e-20 }), 125);
  assert.equal(paybackYearsOf(1000, 125, { years: 1 }), 8);
  assert.equal(paybackYearsOf(1000, 50, { years: 1, discountRate: 0.05 }), undefined);
  assert.equal(paybackYearsOf(1000, 0, { years: 1 }), undefined);
});

test('each device is priced by its size, and one of no size costs nothing', () => {
  const capitalCost = { fixed: 365, perMW: 3650, perMWh: 36_500, years: 1 };
  const costOf = (name, settings) => capitalCostOf({ [name]: { ...settings, capitalCost } });
  for (const name of ['storage', 'evFleet', 'heatPump']) {
    assert.equal(costOf(name, { maxPower: 2, capacity: 3 }), 321);
    assert.equal(costOf(name, { maxPower: 0, capacity: 3 }), 0);
  }
  assert.equal(costOf('storage', { maxPower: 2, capacity: 0 }), 0);
  assert.equal(costOf('heatPump', { maxPower: 2, capacity: 0 }), 21);
  assert.deepEqual(
    [2, 0].map((maxPower) => costOf('turbine', { maxPower })),
    [21, 0],
  );
  assert.deepEqual(
    [0.1, 0].map((share) => costOf('interruptible', { share })),
    [1, 0],
  );
  assert.equal(capitalCostOf({ turbine: { maxPower: 2 } }), undefined);
});

const scenarioOf = (own, ofDso) => ({
  version: 1,
  grid: { buyPrice: [40, 95, 120, 60], sellPrice: 10 },
  dso: { rounds: 6, capitalCost: ofDso },
  vpps: [
    { id: 'town', load: 4, turbine: { maxPower: 4, quadraticCost: 7, linearCost: 50, capitalCost: own } },
    { id: 'farm', wind: [4, 3, 2, 4], storage: { maxPower: 1, capacity: 2, capitalCost: own } },
  ],
});

test('a price for a size that the device lacks is refused', async () => {
  await assert.rejects(
    parseScenario(scenarioOf({ perMWh: 1, years: 1 })),
    /vpps\[0]\.turbine\.capitalCost\.perMWh does not apply/,
  );
});

test('capital changes no dispatch, and reaches a summary and a follower’s outcome but not the DSO', async () => {
  const scenario = await parseScenario(
    scenarioOf({ perMW: 7300, years: 2 }, { fixed: 130, perVpp: 300, years: 1 }),
  );
  const [plain, result] = [await playGame(scenarioOf()), await playGame(scenario)];
  const without = (value) =>
    JSON.stringify(value, (key, own) => (['capitalCost', 'dsoCapital'].includes(key) ? undefined : own));
  assert.equal(without(result), JSON.stringify(plain));
  const capitalIn = ({ optimized }) => optimized.vpps.map(({ capitalCost }) => capitalCost);
  assert.deepEqual(capitalIn(result), [40, 10]);
  const { investment, capitalCost, gain } = result.dsoCapital;
  assert.deepEqual([investment, capitalCost, gain.amount], [730, 2, result.uncertainty.gain.mean]);
  assert.match(summarize(result), /invests 730.00 EUR[^]*town: with capital[^]*The day has 4 hours/);

  const record = await playInProcess(scenario, { detail: 'summary' });
  assert.deepEqual(capitalIn(buildResult(record)), [40, 10]);
  assert.doesNotMatch(JSON.stringify([record.game, record.exchanges]), /perMW/);
  const town = async ({ tariff }) => ({ ...(await solveVpp(scenario, 'town', tariff)), capitalCost: 1 });
  assert.deepEqual(capitalIn(await playGame(scenario, { followers: { town } })), [40, 10]);
});

function describeDso(terms, gains, searchTo, standardError) {
  const days = gains.map((gain, k) => ({
    date: `2024-01-0${k + 1}`,
    before: { dsoRevenue: 100, peak: 10 - k },
    after: { dsoRevenue: 100 + gain, peak: 7 },
    standardError,
  }));
  const dsoCapital = dsoCapitalOf({ investment: 7300, years: 5, discountRate: 0, ...terms }, days, searchTo);
  return capitalParagraphs(
    periodCapital({ dsoCapital, currency: 'EUR', objective: 'peak', vpps: [], days }),
  ).join(' ');
}

test("the DSO's investment is set against the unseen days, and may never be paid back", () => {
  const text = describeDso({}, [900, 1, 3], '2024-01-01');
  assert.match(text, /discount rate of 0%, that is 1,460 EUR a year, or 12.00 EUR for 3 days/);
  assert.match(text, /before settlement, is 4.00 EUR above.*from 2 unseen days, a year's gain is 730.00 EUR/);
  assert.match(text, /in 10.0 years, which is longer than its 5 years/);
  assert.match(text, /cut by 2.00 MW.*of 3,650 EUR, which is 730.00 EUR a year, or 365.00 EUR with/);
  assert.match(describeDso({ discountRate: 0.2 }, [2]), /never pays.*interest alone is 1,460 EUR/);
  assert.match(describeDso({}, [-2]), /2.00 EUR below.*never paid back/);
  assert.match(describeDso({}, [2], undefined, 5), /mostly noise/);
});

/** A fleet whose second VPP pays 10 for a unit of size, and saves less with each. */
function sweepOf(paths, rows, vpps = 2) {
  const points = rows.map((values) => {
    const [size, worth = 60] = values;
    const figures = (i) => (i === 1 ? { cost: worth / (1 + size), capitalCost: 10 * size } : { cost: 5 });
    const period = {
      vpps: range(vpps, (i) => ({ id: `v${i}`, baseline: figures(i), optimized: figures(i) })),
    };
    return {
      values,
      seed: 1,
      played: { baseline: {}, optimized: {}, notes: [], fleet: fleetCostsOf(period, paths) },
    };
  });
  return { scenario: 'sizes', currency: 'EUR', paths, points };
}

test('a sweep names the least total for each condition, and says when it is at an end', () => {
  const rows = [0, 1, 3].flatMap((size) => [60, 600].map((worth) => [size, worth]));
  const text = summarizeSweep(sweepOf(['vpps[1].storage.capacity', 'grid.buyPrice'], rows));
  const worn = summarizeSweep(sweepOf(['vpps[1].storage.capacity', 'vpps[1].storage.wearCost'], rows));
  assert.match(worn, /wearCost=60, with [^]*wearCost=600, with /);
  assert.match(text, /total of v1 .*capacity=1, grid.buyPrice=60, with 40.00 EUR\. [^\n]*(best|capital)\.\n/);
  assert.match(text, /capacity=3, grid.buyPrice=600, with 180.00 EUR\..* It is at the end of the range/);
  const idle = summarizeSweep(
    sweepOf(
      ['vpps[1].storage.capacity', 'grid.buyPrice'],
      [
        [0, 1],
        [1, 1],
      ],
    ),
  );
  assert.match(idle, /no equipment that was tried pays for itself on the days played: .*capacity=0/);
  assert.doesNotMatch(summarizeSweep(sweepOf(['vpps.v0.load'], [[0], [1]])), /is least/);
});

test("of a large fleet, a sweep's table has only the VPP that is varied", () => {
  const sweep = sweepOf(['vpps.v1.storage.capacity'], [[1]], 50);
  const { columns, rows } = sweepTable(sweep);
  assert.deepEqual(
    columns.slice(-6).map(({ name }) => name),
    [
      'optimizedEmissions',
      'vppCapitalCost',
      'baselineCost.v1',
      'baselineTotalCost.v1',
      'optimizedCost.v1',
      'optimizedTotalCost.v1',
    ],
  );
  assert.deepEqual([...rows()][0][0].slice(-5), [10, 30, 40, 30, 40]);
  assert.match(summarizeSweep(sweep), /only of those that are varied; each run's costs.csv has all/);
});
