import assert from 'node:assert/strict';
import { test } from 'node:test';
import { times } from '../../agents/common/numbers.js';
import { randomStream } from '../../agents/common/random.js';
import { solveConvex } from '../../agents/solver/convex/convex.js';
import { solveDispatch } from '../../agents/vpp/dispatch.js';
import { buildModel } from '../../agents/vpp/model.js';
import { assertClose } from '../support/close.js';
import { assertFeasible, assertValidSchedule, costOf } from '../support/dispatch-rules.js';
import { randomPlant } from '../support/random-plant.js';
import { smallScenario } from '../support/scenarios.js';

const at = (prices) => ({ buyPrice: prices, sellPrice: prices, windIncentive: 0 });
const battery = {
  maxPower: 1,
  capacity: 10,
  minSoc: 0,
  maxSoc: 1,
  initialSoc: 0.5,
  quadraticCost: 0,
  chargeEfficiency: 0.9,
  dischargeEfficiency: 0.8,
};
const assertAll = (actual, expected) => expected.forEach((value, t) => assertClose(actual[t], value, 1e-6));

function lossyProblem(seed, steps) {
  const random = randomStream('losses', seed);
  const { plant, tariff, size } = randomPlant(seed, { steps });
  const own = plant.storage ?? { ...battery, maxPower: size, capacity: size };
  const storage = {
    ...own,
    chargeEfficiency: 0.7 + 0.3 * random(),
    dischargeEfficiency: 0.7 + 0.3 * random(),
  };
  return {
    plant: { ...plant, storage, solar: times(steps, () => 3 * size * random()) },
    tariff,
    dt: seed % 2 ? 1 : 0.25,
  };
}

test('wind is curtailed before solar, and neither at a price of zero', () => {
  const plant = { id: 'a', load: [1, 1, 1], wind: [3, 3, 3], solar: [2, 2, 2], tradeLimit: 3 };
  const { wind, solar, trade } = solveDispatch({ plant, tariff: at([0, -5, 5]), dt: 1 });
  assertAll([...wind, ...solar, ...trade], [2, 0, 2, 2, 0, 2, -3, 1, -3]);
});

test('losses cost what they should', () => {
  // 1 MW bought stores 0.9 MWh, which gives 0.72 MW back.
  const dispatch = solveDispatch({
    plant: { id: 'a', load: [0, 0], storage: battery },
    tariff: at([10, 100]),
    dt: 1,
  });
  assertAll([...dispatch.storage, ...dispatch.soc, dispatch.cost], [-1, 0.72, 0.59, 0.5, 10 - 72]);
});

test('under negative prices a battery does not burn energy within a step', () => {
  const paidToBuy = (steps) =>
    solveDispatch({
      plant: { id: 'a', load: Array(steps).fill(0), storage: battery },
      tariff: at(Array(steps).fill(-100)),
      dt: 1,
    });
  assertClose(paidToBuy(1).cost, 0, 1e-6);
  assertClose(paidToBuy(2).cost, -28, 1e-6);
});

test('the cost is the least over every choice of charging or discharging', () => {
  for (let seed = 0; seed < 25; seed++) {
    const problem = lossyProblem(seed, 4);
    const costs = times(16, (choice) => {
      const { program, devices } = buildModel(problem, []);
      devices
        .find(({ name }) => name === 'storage')
        .injection.forEach((terms, t) => (program.columns[terms[(choice >> t) & 1][0]].upper = 0));
      return solveConvex(program).objective;
    });
    const fixed = (problem.plant.turbine?.fixedCost ?? 0) * 4 * problem.dt;
    assertClose(
      solveDispatch(problem).cost - fixed,
      Math.min(...costs),
      1e-4 * Math.abs(Math.min(...costs)) + 1e-12,
    );
  }
});

test('whole days keep every limit, with the state of charge worked out from the net power', () => {
  for (let seed = 0; seed < 30; seed++) {
    const problem = lossyProblem(seed, 24);
    const dispatch = solveDispatch(problem);
    assertFeasible(problem, dispatch);
    assertClose(costOf(problem, dispatch), dispatch.cost, 1e-6 * Math.abs(dispatch.cost));
    assert.ok(dispatch.gap <= 1e-4, `seed ${seed} has a gap of ${dispatch.gap}`);
  }
});

test('lossy storage and a data center are solved together', () => {
  const { dataCenter, ...host } = smallScenario().vpps[2];
  const workload = { ...dataCenter, minUtilization: 0 };
  const problem = {
    plant: { id: 'a', load: host.load, storage: battery },
    tariff: at([-50, -60, -40, 30, -20, 10]),
    dt: 1,
    dataCenter: { workload },
  };
  const dispatch = solveDispatch(problem);
  assertFeasible(problem, dispatch);
  assertValidSchedule(workload, 1, dispatch.dataCenter.tasks, dispatch.dataCenter.power);
  assert.ok(dispatch.gap <= 1e-4);
});
