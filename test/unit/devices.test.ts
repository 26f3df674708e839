import assert from 'node:assert/strict';
import { test } from 'node:test';
import { clamp, sum, times } from '../../agents/common/numbers.js';
import { randomStream } from '../../agents/common/random.js';
import { findScheduleFault } from '../../agents/data-center/check.js';
import { DEVICES } from '../../agents/vpp/devices/list.js';
import { solveDispatch } from '../../agents/vpp/dispatch.js';
import { plantSchema } from '../../agents/vpp/spec.js';
import { EXTRAS } from '../../orchestrator/input/scenario/extras.js';
import { generateScenario } from '../../orchestrator/input/scenario/generate.js';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { solveVpp } from '../../orchestrator/workflows/in-process.js';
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

const scenarioOf = (vpp, buyPrice, stepMinutes = 60) =>
  parseScenario({ version: 1, stepMinutes, grid: { buyPrice, sellPrice: 0 }, vpps: [{ id: 'v', ...vpp }] });

async function answer(...day) {
  const scenario = await scenarioOf(...day);
  return solveVpp(scenario, 'v', { ...scenario.grid, windIncentive: 0 });
}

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

const fleet = { maxPower: 1, capacity: 10, driving: 0 };
const pump = { maxPower: 1, cop: 3, capacity: 2 };
const hosting = (tasks, minUtilization) => ({
  dataCenter: { id: 'd', powerAtFullCpu: 1, minUtilization, tasks },
});

// Each is refused when its setting is `bad`, and played at `good`.
for (const [message, vppAt, bad, good] of [
  [
    /evFleet\.minSoc is 0\.8 in step 1 .*8 MWh.*reaches 7 MWh/,
    (share) => ({ evFleet: { ...fleet, driving: [0, 0, 3, 0], minSoc: [0, share, 0, 0] } }),
    0.8,
    0.7,
  ],
  [
    /evFleet\.driving empties .* step 0 .*1 MWh are missing/,
    (initialSoc) => ({ evFleet: { ...fleet, initialSoc, driving: [3, 0, 0, 0] } }),
    0.1,
    0.2,
  ],
  [
    /evFleet\.initialSoc .* step 3 .*5 MWh.*reaches 4\.6 MWh/,
    (driving) => ({ evFleet: { ...fleet, driving } }),
    1.1,
    1,
  ],
  [
    /evFleet\.initialSoc .*minSoc keeps at least 6 MWh/,
    (share) => ({ evFleet: { ...fleet, minSoc: [0, 0, share, 0] } }),
    0.6,
    0.5,
  ],
  [
    /step 1 .*tradeLimit of 0\.4 MW.*evFleet\.minSoc/,
    (tradeLimit) => ({ tradeLimit, evFleet: { ...fleet, driving: [0, 0, 1, 0], minSoc: [0, 0.6, 0, 0] } }),
    0.4,
    0.5,
  ],
  [
    /heatPump\.heatDemand is 6 MW in step 1 .*at most 5 MW/,
    (peak) => ({ heatPump: { ...pump, heatDemand: [0, peak, 0, 0] } }),
    6,
    5,
  ],
  [
    /heatPump\.initialSoc .* step 3 .*1 MWh of heat.*reaches 0\.5 MWh/,
    (peak) => ({ heatPump: { ...pump, heatDemand: [0, 0, 0, peak] } }),
    4.5,
    4,
  ],
  [
    /step 0 .*tradeLimit of 0\.5 MW.*heatPump\.heatDemand/,
    (tradeLimit) => ({ tradeLimit, heatPump: { maxPower: 1, cop: 3, heatDemand: 3 } }),
    0.5,
    1,
  ],
  [
    /turbine\.minPower is 3, above maxPower at 2/,
    (minPower) => ({ turbine: { maxPower: 2, minPower } }),
    3,
    2,
  ],
  [
    /step 1 .*turbine\.minPower and turbine\.minUpHours/,
    (minUpHours) => ({
      load: [4, 0, 0, 0],
      tradeLimit: 1,
      turbine: { maxPower: 4, minPower: 3, minUpHours },
    }),
    2,
    1,
  ],
  [
    /tasks\[0\]\.hours is 2, but only steps 1 to 1 .*deadline at 2\.5/,
    (deadline) => hosting([{ cpu: 0.5, hours: 2, earliest: 0.5, deadline }]),
    2.5,
    3,
  ],
  [
    /maxUtilization at 1 .*tasks\[0\], tasks\[2\] .*step 2/,
    (deadline) =>
      hosting([
        { cpu: 0.6, hours: 2, deadline },
        { cpu: 0.1, hours: 1 },
        { cpu: 0.6, hours: 2, deadline: 2 },
      ]),
    3,
    4,
  ],
  [
    /minUtilization at 0\.2 in step 0/,
    (earliest) =>
      hosting(
        [
          { cpu: 0.5, hours: 3, earliest: 1 },
          { cpu: 0.5, hours: 1, earliest },
        ],
        0.2,
      ),
    1,
    0,
  ],
]) {
  test(`refuses with ${message.source}`, async () => {
    await assert.rejects(scenarioOf(vppAt(bad), [9, 8, 7, 6]), { name: 'InputError', message });
    assert.ok(Number.isFinite((await answer(vppAt(good), [9, 8, 7, 6])).cost));
  });
}

test("a data center refuses a schedule outside a task's window", () => {
  const workload = { minUtilization: 0, maxUtilization: 1, tasks: [{ cpu: 1, hours: 0.5, deadline: 0.75 }] };
  assert.equal(findScheduleFault(workload, [[1, 0]], 2, 0.5), undefined);
  assert.match(findScheduleFault(workload, [[0, 1]], 2, 0.5), /outside its window/);
});
