import assert from 'node:assert/strict';
import { test } from 'node:test';
import { generateScenario } from '../../orchestrator/input/scenario/generate.js';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';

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
