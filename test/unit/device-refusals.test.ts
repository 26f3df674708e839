import assert from 'node:assert/strict';
import { test } from 'node:test';
import { findScheduleFault } from '../../agents/data-center/check.js';
import { answer, scenarioOf } from '../support/one-vpp.js';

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
  assert.equal(findScheduleFault(workload, { tasks: [[1, 0]] }, 2, 0.5), undefined);
  assert.match(findScheduleFault(workload, { tasks: [[0, 1]] }, 2, 0.5), /outside its window/);
});
