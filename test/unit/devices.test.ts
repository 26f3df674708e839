import assert from 'node:assert/strict';
import { test } from 'node:test';
import { clamp, sum, times } from '../../agents/common/numbers.js';
import { randomStream } from '../../agents/common/random.js';
import { DEVICES } from '../../agents/vpp/devices/list.js';
import { solveDispatch } from '../../agents/vpp/dispatch.js';
import { plantSchema } from '../../agents/vpp/spec.js';
import { EXTRAS } from '../../orchestrator/input/scenario/extras.js';
import { generateScenario } from '../../orchestrator/input/scenario/generate.js';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { allProfiles, uncoupledCost } from '../support/brute-force.js';
import { assertClose, assertWithin } from '../support/close.js';
import {
  assertFeasible,
  assertValidSchedule,
  costOf,
  isValidCharging,
  isValidCommitment,
  isValidHeating,
} from '../support/dispatch-rules.js';
import { answer } from '../support/one-vpp.js';

function assertSeries(actual, expected) {
  assert.equal(actual.length, expected.length);
  expected.forEach((value, t) => assertClose(actual[t], value, 1e-6, `step ${t}`));
}

function wholeNumbers(...seed) {
  const random = randomStream(...seed);
  return (least, most) => least + Math.floor(random() * (most - least + 1));
}

const paid = (tariff, dt, trades) =>
  sum(trades.map((trade, t) => trade * (trade > 0 ? tariff.buyPrice[t] : tariff.sellPrice[t]) * dt));

function smallDay(draw, steps) {
  const sellPrice = times(steps, () => draw(-10, 50));
  return {
    tariff: { sellPrice, buyPrice: sellPrice.map((price) => price + draw(0, 40)), windIncentive: 0 },
    load: times(steps, () => draw(1, 4)),
  };
}

test('vehicles charge where price and wear are equal at the margin', async () => {
  // 2.4 MWh on the road need 3 from the grid, and 10 + 10·P₀ = 20 + 10·P₁.
  const evFleet = {
    maxPower: 5,
    capacity: 10,
    availability: [1, 1, 0],
    driving: [0, 0, 2.4],
    chargeEfficiency: 0.8,
    quadraticCost: 5,
  };
  const dispatch = await answer({ evFleet }, [10, 20, 1]);
  assertSeries(dispatch.evFleet, [2, 1, 0]);
  assertSeries(dispatch.evFleetSoc, [0.66, 0.74, 0.5]);
  assertClose(dispatch.cost, 20 + 20 + 5 * (4 + 1), 1e-6);
});

test('a heat pump heats ahead only while that beats the losses', async () => {
  // Half an hour keeps 90%. A MWh of heat that is left costs 10 / 2 / 0.9 from the first step, and a quarter of the price from the second.
  const heatPump = {
    maxPower: 9,
    cop: [2, 4],
    heatDemand: [0, 3.6],
    capacity: 5,
    initialSoc: 0,
    lossRate: 0.2,
  };
  const early = await answer({ heatPump }, [10, 23], 30);
  assertSeries(early.heatPump, [2, 0]);
  assertSeries(early.heatPumpSoc, [0.4, 0]);
  assertSeries((await answer({ heatPump }, [10, 22], 30)).heatPump, [0, 0.9]);
  // A store that starts with 2 MWh loses 2·(1 − 0.81) of them.
  assertSeries((await answer({ heatPump: { ...heatPump, initialSoc: 0.4 } }, [10, 22], 30)).heatPump, [
    0,
    0.9 + 0.38 / 2,
  ]);
  assertSeries((await answer({ heatPump: { ...heatPump, capacity: 0 } }, [10, 99], 30)).trade, [0, 0.9]);
});

// With whole-number data these are network flows, so some optimum draws whole MW.
for (const [name, isValid, drawSettings] of [
  [
    'evFleet',
    isValidCharging,
    (draw, dt) => ({
      maxPower: 2,
      capacity: 8 * dt,
      availability: times(5, () => Math.min(2, draw(0, 3)) / 2),
      driving: times(5, () => draw(0, 2)),
      minSoc: times(5, () => Math.max(0, draw(-8, 6)) / 8),
      initialSoc: draw(2, 6) / 8,
    }),
  ],
  [
    'heatPump',
    isValidHeating,
    (draw, dt) => ({
      maxPower: 2,
      cop: times(5, () => 4),
      heatDemand: times(5, () => 4 * draw(0, 3)),
      capacity: 8 * draw(0, 2) * dt,
      initialSoc: draw(0, 2) / 2,
    }),
  ],
]) {
  test(`${name} matches enumeration, and is refused exactly where that finds nothing`, () => {
    let served = 0;
    for (let seed = 0; seed < 120; seed++) {
      const [draw, dt] = [wholeNumbers(name, seed), [1, 0.5, 0.25][seed % 3]];
      const { tariff, load } = smallDay(draw, 5);
      const wind = times(5, () => draw(0, 6));
      const plant = plantSchema.parse({ id: 'v', load, wind, [name]: drawSettings(draw, dt) });
      const costs = allProfiles([0, 1, 2], 5)
        .filter((power) => isValid(plant[name], dt, power))
        .map(
          (power) =>
            uncoupledCost({ plant, tariff, dt }, power) -
            paid({ ...tariff, buyPrice: tariff.sellPrice }, dt, power),
        );
      assert.equal([...DEVICES[name].faults(plant[name], dt)].length === 0, costs.length > 0, `seed ${seed}`);
      if (costs.length === 0) continue;
      served++;
      const dispatch = solveDispatch({ plant, tariff, dt });
      assertFeasible({ plant, dt }, dispatch);
      assertClose(dispatch.cost, Math.min(...costs), 1e-6, `the cost of seed ${seed}`);
    }
    assertWithin(served, 30, 100, 0, 'the count of feasible cases');
  });
}

function drawCommitment(draw, dt) {
  return {
    startCost: draw(0, 30) * dt,
    minUpHours: (draw(0, 6) * dt) / 2,
    minDownHours: (draw(0, 6) * dt) / 2,
    initiallyOn: draw(0, 1) === 1,
  };
}

function assertLeastCost(problem, costs) {
  const dispatch = solveDispatch(problem);
  assertFeasible(problem, dispatch);
  assertClose(dispatch.cost, costOf(problem, dispatch), 1e-6);
  assert.ok(dispatch.gap <= 1e-4);
  assertWithin(
    dispatch.cost - Math.min(...costs),
    0,
    dispatch.gap * Math.abs(dispatch.cost),
    1e-6,
    'the excess cost',
  );
}

test('a turbine that switches matches enumeration of whole MW, with ramps', () => {
  const profiles = allProfiles([0, 1, 2, 3, 4], 5);
  for (let seed = 0; seed < 90; seed++) {
    const [draw, dt] = [wholeNumbers('ramps', seed), [1, 0.5, 0.25][seed % 3]];
    const { tariff, load } = smallDay(draw, 5);
    const turbine = {
      maxPower: 4,
      minPower: draw(1, 4),
      ramp: draw(0, 4) / dt,
      linearCost: draw(10, 45),
      ...drawCommitment(draw, dt),
    };
    const problem = { plant: plantSchema.parse({ id: 'v', load, turbine }), tariff, dt };
    const costs = profiles
      .map((power) => ({ turbine: power, turbineOn: power.map(Math.sign) }))
      .filter((dispatch) => isValidCommitment(turbine, dt, dispatch.turbineOn, dispatch.turbine))
      .map((dispatch) => costOf(problem, dispatch));
    assertLeastCost(problem, costs);
  }
});

test('a turbine that switches matches enumeration of its on and off steps, with a quadratic cost', () => {
  for (let seed = 0; seed < 45; seed++) {
    const [draw, dt] = [wholeNumbers('squares', seed), [1, 0.5, 0.25][seed % 3]];
    const { tariff, load } = smallDay(draw, 9);
    const turbine = {
      maxPower: 5,
      minPower: draw(0, 3),
      quadraticCost: draw(1, 6),
      linearCost: draw(10, 35),
      ...drawCommitment(draw, dt),
    };
    const problem = { plant: plantSchema.parse({ id: 'v', load, turbine }), tariff, dt };
    const outputAt = (price) => (price - turbine.linearCost) / (2 * turbine.quadraticCost);
    const running = load.map((own, t) =>
      clamp(clamp(own, outputAt(tariff.sellPrice[t]), outputAt(tariff.buyPrice[t])), turbine.minPower, 5),
    );
    const costs = allProfiles([0, 1], 9)
      .map((turbineOn) => ({ turbineOn, turbine: turbineOn.map((on, t) => on * running[t]) }))
      .filter((dispatch) => isValidCommitment(turbine, dt, dispatch.turbineOn, dispatch.turbine))
      .map((dispatch) => costOf(problem, dispatch));
    assertLeastCost(problem, costs);
  }
});

test('generated VPPs with every device keep all limits and the gap, at any step', async () => {
  for (const [seed, stepMinutes] of [60, 30, 15].entries()) {
    const devices = stepMinutes === 15 ? ['evFleet', 'heatPump'] : EXTRAS;
    const { grid, vpps } = await parseScenario(
      generateScenario({ vpps: 6, dataCenters: 1, seed, stepMinutes, devices }),
    );
    for (const { dataCenter: workload, ...plant } of vpps) {
      const problem = {
        plant,
        tariff: { ...grid, windIncentive: 5 },
        dt: stepMinutes / 60,
        dataCenter: workload && { workload },
      };
      const dispatch = solveDispatch(problem);
      assertFeasible(problem, dispatch);
      assertClose(dispatch.cost, costOf(problem, dispatch), 1e-6 * Math.abs(dispatch.cost));
      assert.ok(dispatch.gap <= (workload || dispatch.turbineOn ? 1e-4 : 1e-6));
      if (workload)
        assertValidSchedule(workload, problem.dt, dispatch.dataCenter.tasks, dispatch.dataCenter.power);
    }
  }
});
