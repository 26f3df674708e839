import assert from 'node:assert/strict';
import { test } from 'node:test';
import { solveDispatch } from '../../agents/vpp/dispatch.js';
import { findInfeasibility } from '../../agents/vpp/feasibility.js';
import { plantSchema } from '../../agents/vpp/spec.js';
import { workloadSchema } from '../../protocol/workload.js';
import { assertFeasible } from '../support/dispatch-rules.js';

const tariff = { buyPrice: [9, 9, 9, 9], sellPrice: [1, 1, 1, 1], windIncentive: 0 };
const storage = { maxPower: 2, capacity: 2, initialSoc: 1 };
const workload = workloadSchema.parse({ powerAtFullCpu: 2, tasks: [{ cpu: 1, hours: 3 }] });

// Each case is infeasible at a tradeLimit of 2, and just feasible at `enough`.
for (const { name, plant, dataCenter, message, enough } of [
  {
    name: 'load alone',
    plant: { load: [1, 1, 3, 3] },
    message: /step 2 .*needs 3 MW.*tradeLimit allows 2 MW.*at most 0 MW/,
    enough: 3,
  },
  {
    name: 'devices that are too small',
    plant: { load: [1, 6, 1, 1], wind: [0, 1, 0, 0], turbine: { maxPower: 2 } },
    message: /step 1 .*needs 6 MW.*at most 3 MW/,
    enough: 3,
  },
  {
    name: 'a slow turbine',
    plant: { load: [0, 0, 7, 7], turbine: { maxPower: 9, ramp: 1 } },
    message: /step 2 .*tradeLimit of 2 MW.*turbine\.ramp/,
    enough: 3,
  },
  {
    name: 'storage that runs empty',
    plant: { load: [4, 4, 1, 1], storage },
    message: /step 1 .*state of charge/,
    enough: 3,
  },
  {
    name: 'storage that cannot refill',
    plant: { load: [3, 2, 2, 2], storage },
    message: /step 3 .*state of charge/,
    enough: 2.25,
  },
  {
    name: 'tasks with no room',
    plant: { load: [0, 1, 1, 0] },
    dataCenter: { workload },
    message: /step 2 .*data center's tasks/,
    enough: 3,
  },
  {
    name: "a data center's own power",
    plant: { load: [1, 1, 1, 1] },
    dataCenter: { power: [0, 0, 0, 2] },
    message: /step 3 .*needs 3 MW/,
    enough: 3,
  },
]) {
  test(`names the step and the limit: ${name}`, () => {
    const at = (tradeLimit) => ({
      plant: plantSchema.parse({ id: 'v', tradeLimit, ...plant }),
      tariff,
      dt: 1,
      dataCenter,
    });
    assert.match(findInfeasibility(at(2)).cause, message);
    assert.throws(() => solveDispatch(at(2)), { name: 'InfeasibleError' });
    assert.equal(findInfeasibility(at(enough)), undefined);
    assertFeasible(at(enough), solveDispatch(at(enough)));
  });
}
