import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { emptyProgram } from '../../agents/solver/program.js';
import { addTaskSchedule } from '../../agents/solver/task-schedule.js';
import { solveDispatch } from '../../agents/vpp/dispatch.js';
import { allPowerProfiles, uncoupledCost } from '../support/brute-force.js';
import { assertClose, assertWithin } from '../support/close.js';
import { assertFeasible, assertValidSchedule, costOf } from '../support/dispatch-rules.js';
import { randomPlant, randomWorkload } from '../support/random-plant.js';

const STEPS = 4;

// Tasks of zero hours leave the optimum alone, but make the subsets too many to list.
const IDLE_TASKS = new Array(12).fill({ cpu: 0.001, hours: 0 });
const FORMS = [
  { name: 'one subset per step', extraTasks: [], hasBinaryPerTask: false },
  { name: 'one binary per task', extraTasks: IDLE_TASKS, hasBinaryPerTask: true },
];

function smallCase(seed, extraTasks) {
  const { plant, tariff, size, money } = randomPlant(seed, { steps: STEPS });
  const dt = [1, 0.5, 0.25][seed % 3];
  const workload = randomWorkload(seed, size, dt, plant.load.length);
  workload.tasks.push(...extraTasks);
  const problem = { plant, tariff: { ...tariff, windIncentive: 0.2 * money * (seed % 2) }, dt };
  return { problem, workload, unit: size * money };
}

function assertOptimal({ problem, workload, unit }, costWithPower) {
  const { plant, dt } = problem;
  const least = Math.min(...allPowerProfiles(workload, STEPS, dt).map(costWithPower));
  const dispatch = solveDispatch({ ...problem, dataCenter: { workload } });
  assertFeasible(problem, dispatch);
  assertValidSchedule(workload, dt, dispatch.dataCenter.tasks, dispatch.dataCenter.power);
  assertClose(dispatch.cost, costOf(problem, dispatch), 1e-6 * unit, 'cost');
  assert.ok(dispatch.gap <= 1e-4, `gap ${dispatch.gap}`);
  const variableCost = Math.abs(dispatch.cost - (plant.turbine?.fixedCost ?? 0) * STEPS * dt);
  assertWithin(dispatch.cost, least, least + dispatch.gap * variableCost, 1e-6 * unit, 'cost, by its gap,');
}

for (const { name, extraTasks, hasBinaryPerTask } of FORMS) {
  describe(name, () => {
    test('is the form that these cases take', () => {
      const { workload } = smallCase(0, extraTasks);
      const program = emptyProgram();
      addTaskSchedule(program, workload, new Array(STEPS).fill(1), 1);
      const binaries = program.columns.filter((column) => column.integer).length;
      assert.equal(binaries === STEPS * workload.tasks.length, hasBinaryPerTask);
    });

    test('matches brute force that uses no solver, where only tasks link the steps', () => {
      for (let seed = 0; seed < 24; seed++) {
        const small = smallCase(seed, extraTasks);
        const { plant } = small.problem;
        delete plant.storage;
        delete plant.tradeLimit;
        delete plant.turbine?.ramp;
        assertOptimal(small, (power) => uncoupledCost(small.problem, power));
      }
    });

    test('matches one convex solve per schedule, with storage, ramps and a trade limit', () => {
      for (let seed = 100; seed < 104; seed++) {
        const small = smallCase(seed, extraTasks);
        assertOptimal(small, (power) => solveDispatch({ ...small.problem, dataCenter: { power } }).cost);
      }
    });
  });
}
