import assert from 'node:assert/strict';
import { test } from 'node:test';
import { times } from '../../agents/common/numbers.js';
import { pack } from '../../agents/solver/program/packed.js';
import { createFollower, solveDispatch } from '../../agents/vpp/dispatch.js';
import { preparePlant } from '../../agents/vpp/prepared.js';
import { generateScenario } from '../../orchestrator/input/scenario/generate.js';
import { randomPlant, randomWorkload } from '../support/random-plant.js';
import { checkRandomVpps } from '../support/solver-check.js';

test('random VPPs are solved as HiGHS solves them, mostly without it, and alike in any order', () => {
  const { seedsWith, worst } = checkRandomVpps(times(40, (seed) => seed));
  for (const name of ['failed', 'unchecked', 'tieRuleBreach', 'orderDependent'])
    assert.deepEqual(seedsWith[name], [], name);
  const { fallback } = seedsWith;
  assert.ok(fallback.length > 0 && fallback.length < 15, `${fallback.length} needed HiGHS`);
  const { gap, violation, costDifference, tradeDifference } = worst;
  assert.ok(
    Math.max(gap, violation, costDifference) <= 1e-6 && tradeDifference <= 1e-4,
    JSON.stringify(worst),
  );
});

test('generated VPPs need no second solve', () => {
  for (const stepMinutes of [60, 15] as const) {
    const { vpps, grid } = generateScenario({ vpps: 10, stepMinutes, devices: ['evFleet', 'heatPump'] });
    const tariff = { ...grid, windIncentive: 0 };
    for (const plant of vpps)
      assert.ok(preparePlant({ plant, tariff, dt: stepMinutes / 60 }).solve({ plant, tariff }), plant.id);
  }
});

test('a follower gives the bits of a fresh solve, whatever the plant and the request', () => {
  const steps = 6;
  const { plant: plain, tariff, baseline, size, money } = randomPlant(1, { steps });
  const each = (value) => times(steps, () => value);
  const requests = [
    { tariff, surcharge: { linear: each(money / 4), quadratic: money / size } },
    { tariff },
    { tariff: { ...tariff, buyPrice: each(-money), sellPrice: each(-money) } },
    { tariff, limits: { minTrade: each(-size / 2), maxTrade: each(size / 2) } },
    { tariff, dataCenter: { power: each(size) } },
    { tariff, dataCenter: { workload: randomWorkload(1, size, 1, steps) } },
    { tariff: baseline },
  ];
  for (const plant of [
    plain,
    { ...plain, storage: { ...plain.storage, chargeEfficiency: 0.8 } },
    { ...plain, turbine: { ...plain.turbine, minPower: plain.turbine.maxPower / 2 } },
    { id: 'idle', load: each(0) },
  ]) {
    const follower = createFollower(plant, 1);
    const fresh = requests.map((request) => solveDispatch({ ...request, plant, dt: 1 }));
    assert.deepEqual(requests.map(follower), fresh);
    assert.deepEqual(requests.toReversed().map(follower), fresh.toReversed());
  }
});

test('a follower that cannot serve its load says so each time, and disturbs no other', () => {
  const { plant, tariff, size } = randomPlant(1);
  const sound = createFollower(plant, 1);
  const before = sound({ tariff });
  const overloaded = createFollower({ ...plant, load: plant.load.map(() => 99 * size), tradeLimit: size }, 1);
  for (let k = 0; k < 2; k++) assert.throws(() => overloaded({ tariff }), { name: 'InfeasibleError' });
  assert.deepEqual(sound({ tariff }), before);
});

test('packed vectors come back exactly, also after a copy was changed', () => {
  for (const vectors of [
    { values: Float64Array.of(0, -0, -0, 0.1, 5e-324, 0.1, -Infinity), indices: Int32Array.of(0, 65_535) },
    { indices: Int32Array.of(65_536, 3), none: new Float64Array(0) },
    { indices: Int32Array.of(-1) },
    { values: Float64Array.from({ length: 66_000 }, (_, k) => k / 7) },
  ]) {
    const unpack = pack(vectors);
    for (const copy of Object.values(unpack())) copy.fill(9);
    assert.deepEqual(unpack(), vectors);
  }
});

test("the tie rule is applied where HiGHS's dual simplex method fails on it", () => {
  const { seedsWith, worst } = checkRandomVpps([43337, 69125, 71691]);
  assert.deepEqual([seedsWith.failed, seedsWith.tieRuleBreach], [[], []]);
  assert.ok(Math.max(worst.gap, worst.violation, worst.costDifference) <= 1e-6, JSON.stringify(worst));
});
