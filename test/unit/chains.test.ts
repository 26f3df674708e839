import assert from 'node:assert/strict';
import { test } from 'node:test';
import { sum, times } from '../../agents/common/numbers.js';
import { assertClose } from '../support/close.js';
import { answer } from '../support/one-vpp.js';
import { assertPlansProven, checkChain, playChain, randomChain } from '../support/random-chain.js';

test('short days, put end to end, keep every limit and cost what their own steps do', async () => {
  const ends = [];
  for (let seed = 0; seed < 6; seed++) ends.push(await checkChain(randomChain(seed, { hours: [5, 6, 7] })));
  assert.ok(ends.filter((end) => end === 'played').length >= 4, ends.join());
});

test('the bound on two days holds wherever a lossy store starts', () => assertPlansProven(8, [4, 5]));

/** Days of four hours at flat prices. Each is a load and a price. */
const chainOf = (own, ...days) => ({
  dt: 1,
  days: days.map(([load, price]) => ({
    plant: { id: 'vpp', load: times(4, () => load), ...own },
    tariff: { buyPrice: times(4, () => price), sellPrice: times(4, () => price), windIncentive: 0 },
  })),
});
const turbine = { maxPower: 4, quadraticCost: 0, linearCost: 10, fixedCost: 0 };

test('a turbine that owes hours in which nobody takes its power is named', async () => {
  const own = { tradeLimit: 2, turbine: { ...turbine, minPower: 3, minUpHours: 12 } };
  await assert.rejects(
    playChain(chainOf(own, [2, 50], [2, 50], [0.5, 50])),
    /in step 0 .* of the next day .*turbine\.minUpHours/,
  );
});

test('a turbine that must stay off when it is needed is named', async () => {
  const own = { tradeLimit: 2, turbine: { ...turbine, minPower: 1, minDownHours: 12, initiallyOn: true } };
  await assert.rejects(
    playChain(chainOf(own, [1, 5], [1, 5], [3, 5])),
    /in step 0 .* of the next day .*turbine\.minDownHours/,
  );
});

test('a ramp that is met exactly at each midnight is no obstacle, at any scale', async () => {
  for (const size of [1e-3, 0.7, 1e3])
    for (const switching of [{}, { minPower: 0.1 * size, initiallyOn: true }]) {
      const own = {
        tradeLimit: 0,
        turbine: { ...turbine, maxPower: 4 * size, ramp: 0.3 * size, quadraticCost: 1 / size, ...switching },
      };
      const loads = [0.3, 0.6, 0.9, 0.6, 0.3, 0].map((load) => load * size);
      const days = await playChain(chainOf(own, ...loads.map((load) => [load, 50])));
      days.forEach((day, d) => assertClose(day.turbine[0], loads[d], 1e-7 * size));
    }
});

test('wear is paid on what the battery delivers, and stops a cycle that earns less', async () => {
  for (const [wearCost, delivered] of [
    [0, 0.8],
    [30, 0.8],
    [40, 0],
  ]) {
    // A MWh that is delivered costs 12.5 to charge, and saves 50.
    const storage = { maxPower: 1, capacity: 2, initialSoc: 0, dischargeEfficiency: 0.8, wearCost };
    const dispatch = await answer({ load: 1, storage }, [10, 50]);
    assertClose(sum(dispatch.storage.map((out) => Math.max(0, out))), delivered, 1e-6);
    assertClose(dispatch.cost, 60 - (37.5 - wearCost) * delivered, 1e-5);
  }
});
