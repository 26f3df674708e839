import assert from 'node:assert/strict';
import { test } from 'node:test';
import { loadScenario, parseScenario } from '../../orchestrator/input/scenario/load.js';
import { buildResult } from '../../orchestrator/results/result.js';
import { playInProcess } from '../../orchestrator/swarm/in-process.js';
import { assertResponse } from '../support/expected.js';
import { caseFile, readCase, smallScenario } from '../support/scenarios.js';

const evaluate = async (scenario, tariff) =>
  buildResult(await playInProcess(scenario, { evaluate: tariff })).evaluated;

for (const [name, { responses }] of Object.entries(readCase('expected'))) {
  test(`${name} gives its reference costs and revenues`, async () => {
    const scenario = await loadScenario(caseFile(name));
    for (const response of responses)
      assertResponse(await evaluate(scenario, response.tariff), response, scenario);
  });
}

test("the paper case's baseline revenue lies in the range that task ties allow", async () => {
  const scenario = await loadScenario();
  const { dsoRevenue } = await evaluate(scenario, { ...scenario.grid, windIncentive: 0 });
  assert.ok(dsoRevenue >= 9470 && dsoRevenue <= 9560, String(dsoRevenue));
});

for (const [hours, stepMinutes] of [
  [23, 15],
  [25, 30],
  [24, 60],
]) {
  test(`a day of ${hours} hours in steps of ${stepMinutes} minutes earns the spread on netted energy`, async () => {
    const load = Array((hours * 60) / stepMinutes).fill(2);
    const vpps = [
      { id: 'buyer', load },
      { id: 'seller', wind: 3 },
    ];
    const scenario = await parseScenario({
      version: 1,
      stepMinutes,
      grid: { buyPrice: 50, sellPrice: 20 },
      vpps,
    });
    const outcome = await evaluate(scenario, { ...scenario.grid, windIncentive: 0 });
    assert.equal(outcome.dsoRevenue, 2 * 30 * hours);
    assert.deepEqual(
      outcome.vpps.map(({ cost }) => cost),
      [2 * 50 * hours, -3 * 20 * hours],
    );
    assert.deepEqual(outcome.wind, { forecast: 3 * hours, used: 3 * hours, curtailed: 0 });
  });
}

for (const coupling of ['joint', 'incentive']) {
  test(`under ${coupling} coupling the result is the best round that was played`, async () => {
    const result = buildResult(await playInProcess(await parseScenario(smallScenario({ coupling }))));
    assert.equal(result.optimized.dsoRevenue, Math.max(...result.history));
    assert.equal(result.incentiveOnly.dsoRevenue, result.history[0]);
    assert.deepEqual([result.baseline.windIncentive, result.optimized.windIncentive], [0, 19]);
    const { tasks } = result.optimized.vpps[2].dataCenter;
    assert.deepEqual(
      tasks.map((running) => running.filter(Boolean).length),
      [2, 3, 2],
    );
  });
}
