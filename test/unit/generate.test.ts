import assert from 'node:assert/strict';
import { test } from 'node:test';
import { deriveSeed } from '../../agents/common/random.js';
import { EXTRAS } from '../../orchestrator/input/scenario/extras.js';
import { generateScenario } from '../../orchestrator/input/scenario/generate.js';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { assertKeeps } from '../support/saved.js';

test('generated scenarios are feasible, varied and repeatable', async () => {
  const prices = new Set();
  for (let seed = 0; seed < 12; seed++) {
    const { vpps, grid } = await parseScenario(
      JSON.parse(JSON.stringify(generateScenario({ vpps: 20, dataCenters: 2, seed }))),
    );
    assert.deepEqual(
      [new Set(vpps.map(({ load }) => load.join())).size, vpps.filter(({ dataCenter }) => dataCenter).length],
      [20, 2],
    );
    prices.add(grid.buyPrice.join());
  }
  assert.equal(prices.size, 12);
  assert.deepEqual(generateScenario({ vpps: 3, seed: 5 }), generateScenario({ vpps: 3, seed: 5 }));
  assert.throws(() => generateScenario({ vpps: 1, dataCenters: 2 }), /cannot host 2 data centers/);
});

test('extra devices change nothing else, and without them the output is the released one', () => {
  const plain = generateScenario({ vpps: 12, dataCenters: 3, seed: 7 });
  assert.equal(deriveSeed(plain), '0c8600e128c6913033575ee92f5e35e4a0a3c61e1cb038abaf14eeea3926d0f9');
  const { vpps, ...rest } = generateScenario({ vpps: 12, dataCenters: 3, seed: 7, devices: EXTRAS });
  assertKeeps({ ...rest, vpps }, plain);
  assert.ok(vpps.every(({ evFleet, heatPump }) => evFleet && heatPump));
  assert.ok(vpps.some(({ turbine }) => turbine?.minPower) && vpps[0].dataCenter.tasks[0].deadline);
});
