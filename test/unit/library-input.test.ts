import assert from 'node:assert/strict';
import { test } from 'node:test';
import { evaluateTariff, parseScenario, playGame, solveVpp } from '../../orchestrator/index.js';
import { loadTariff } from '../../orchestrator/input/scenario/tariff.js';
import { writeTemporary } from '../support/cli.js';
import { smallOnFeeder } from '../support/feeders.js';
import { smallScenario } from '../support/scenarios.js';

const OVER = 28.880000000000003;
const pair = (sellPrice = 10) =>
  parseScenario({
    version: 1,
    grid: { buyPrice: [28.88], sellPrice },
    dso: { rounds: 2 },
    vpps: [
      { id: 'town', load: 5 },
      { id: 'farm', wind: 2 },
    ],
  });

test('a price that passes a bound by rounding is played on the bound, wherever it comes from', async () => {
  const scenario = await pair();
  for (const [sellPrice, played, revenue] of [
    [OVER, 28.88, 0],
    [10 - 2e-15, 10, 2 * (28.88 - 10)],
  ]) {
    const tariff = { buyPrice: [OVER], sellPrice: [sellPrice], windIncentive: 0 };
    const exact = { buyPrice: [28.88], sellPrice: [played], windIncentive: 0 };
    const outcome = await evaluateTariff(scenario, tariff);
    assert.deepEqual([outcome.buyPrice, outcome.sellPrice, outcome.dsoRevenue], [[28.88], [played], revenue]);
    assert.deepEqual(loadTariff(writeTemporary(tariff), scenario), exact);
    const told = [];
    await playGame(scenario, { search: () => ({ ask: () => tariff, tell: (seen) => told.push(seen) }) });
    assert.deepEqual([told[1].buyPrice, told[1].sellPrice], [[28.88], [played]]);
  }
  assert.deepEqual((await pair(OVER)).grid.sellPrice, [28.88]);
});

test('a price that passes a bound by more is refused', async () => {
  const tariff = { buyPrice: [28.880001], sellPrice: [10], windIncentive: 0 };
  await assert.rejects(evaluateTariff(await pair(), tariff), /buyPrice\[0\] is 28.880001, above/);
  await assert.rejects(pair(28.880001), /grid.sellPrice\[0\] is 28.880001, above/);
});

test("solveVpp's result serves as a follower's answer, and a misspelt field does not", async () => {
  const scenario = await parseScenario(smallScenario({ rounds: 2 }));
  const followers = Object.fromEntries(
    scenario.vpps.map(({ id }) => [id, ({ tariff }) => solveVpp(scenario, id, tariff)]),
  );
  assert.deepEqual(await playGame(scenario, { followers }), await playGame(scenario));
  const tariff = { ...scenario.grid, windIncentive: 0 };
  const town = () => ({ trade: scenario.vpps[0].load, cost: 0, turbin: [] });
  await assert.rejects(evaluateTariff(scenario, tariff, { followers: { town } }), /turbin/);
});

test("a VPP's outcome on a feeder, or after settlement, serves as an answer too", async () => {
  const { optimized } = await playGame(await parseScenario(smallOnFeeder({ rounds: 1 })));
  const [town] = optimized.vpps;
  assert.deepEqual([typeof town.limitExcess, typeof town.imbalanceCost], ['number', 'number']);
  const { vpps } = await evaluateTariff(await parseScenario(smallScenario()), optimized, {
    followers: { town: () => town },
  });
  assert.deepEqual([vpps[0].trade, vpps[0].cost, vpps[0].imbalanceCost], [town.trade, town.cost, undefined]);
});
