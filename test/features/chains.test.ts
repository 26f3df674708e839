import assert from 'node:assert/strict';
import { test } from 'node:test';
import { computeBound } from '../../orchestrator/analysis/bound/bound.js';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { assertClose } from '../support/close.js';
import { assertPlansProven, checkChain, randomChain } from '../support/random-chain.js';

for (const [name, first, count, options] of [
  ['days of 23 to 25 hours', 0, 6, {}],
  ['such days in quarters of an hour', 6, 2, { stepMinutes: 15 }],
  ['short days', 100, 50, { hours: [5, 6, 7] }],
])
  test(`${name}, put end to end, keep every limit and cost what their own steps do`, async () => {
    let played = 0;
    for (let seed = first; seed < first + count; seed++) {
      const end = await checkChain(randomChain(seed, options)).catch((error) =>
        assert.fail(`seed ${seed}: ${error.message}`),
      );
      played += Number(end === 'played');
    }
    assert.ok(played >= count / 2, `only ${played} chains were played`);
  });

test('the bound on two days holds wherever a lossy store starts', () => assertPlansProven(30, [5, 6, 7]));

test('the bound on revenue counts wear as the replies do', async () => {
  for (const wearCost of [0, 15]) {
    const scenario = await parseScenario({
      version: 1,
      grid: { buyPrice: [20, 100], sellPrice: [20, 10] },
      vpps: [
        { id: 'town', load: [0, 5] },
        { id: 'depot', storage: { maxPower: 1, capacity: 1, initialSoc: 0, wearCost } },
      ],
    });
    // The depot sells its MWh for what charging and wear have cost it, and the town pays 100.
    const { bestKnown, upperBound } = await computeBound(scenario, { seconds: 600 });
    for (const revenue of [bestKnown, upperBound]) assertClose(revenue, 80 - wearCost, 0.2);
  }
});
