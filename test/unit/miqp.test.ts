import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { randomStream } from '../../agents/common/random.js';
import { emptyProgram } from '../../agents/solver/program/program.js';
import { solve } from '../../agents/solver/solve.js';
import { subsetSearch } from '../../agents/solver/tasks/cheapest-subset.js';
import { addTaskSchedule } from '../../agents/solver/tasks/schedule.js';
import { solveDispatch } from '../../agents/vpp/dispatch.js';
import { buildModel } from '../../agents/vpp/model.js';
import { allPowerProfiles, uncoupledCost } from '../support/brute-force.js';
import { assertClose, assertWithin } from '../support/close.js';
import { assertFeasible, assertValidSchedule, costOf } from '../support/dispatch-rules.js';
import { plantedWorkload } from '../support/planted-workload.js';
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

    test('matches that brute force with task windows, also where they leave no schedule', () => {
      const outcomes = new Set();
      for (let seed = 200; seed < 240; seed++) {
        const small = smallCase(seed, extraTasks);
        const { problem, workload } = small;
        problem.plant = { load: problem.plant.load, wind: problem.plant.wind };
        const random = randomStream('windows', seed);
        for (const task of workload.tasks.slice(0, 3)) {
          // Edges inside a step shut that step out.
          task.earliest = Math.max(0, 3 * random() - 2) * problem.dt;
          task.deadline = (3 + 2 * random()) * problem.dt;
        }
        const fits = allPowerProfiles(workload, STEPS, problem.dt).length > 0;
        outcomes.add(fits);
        if (fits) assertOptimal(small, (power) => uncoupledCost(problem, power));
        else
          assert.throws(() => solveDispatch({ ...problem, dataCenter: { workload } }), {
            name: 'InfeasibleError',
          });
      }
      assert.equal(outcomes.size, 2);
    });

    test('matches one convex solve per schedule, with storage, ramps and a trade limit', () => {
      for (let seed = 100; seed < 104; seed++) {
        const small = smallCase(seed, extraTasks);
        assertOptimal(small, (power) => solveDispatch({ ...small.problem, dataCenter: { power } }).cost);
      }
    });
  });
}

test('pricing finds the cheapest allowed subsets, or that there is none', () => {
  const random = randomStream('pricing');
  for (let count = 0; count < 60; count++) {
    const tasks = Array.from({ length: count % 10 }, () => ({ cpu: Math.ceil(8 * random()) / 16 }));
    const costs = tasks.map(() => random() - 0.5);
    const minUtilization = 0.9 * random();
    const costOfSubset = (subset) => {
      const cpu = subset.reduce((total, task) => total + tasks[task].cpu, 0);
      return cpu < minUtilization || cpu > 0.875
        ? Infinity
        : subset.reduce((total, task) => total + costs[task], 0);
    };
    const subsets = tasks.reduce(
      (all, _, task) => all.flatMap((subset) => [subset, [...subset, task]]),
      [[]],
    );
    const ranked = subsets.map(costOfSubset).sort((a, b) => a - b);
    const { cheapest, shortlist } = subsetSearch({ tasks, minUtilization, maxUtilization: 0.875 });
    const found = cheapest(costs);
    assert.equal(found ? costOfSubset(found) : Infinity, ranked[0]);

    const { patterns, below } = shortlist(costs, 0.1, 5);
    assert.deepEqual(
      patterns.map(costOfSubset).sort((a, b) => a - b),
      ranked.filter((cost) => cost < 0.1).slice(0, 5),
    );
    assertClose(below, Math.min(0.1, ranked[5] ?? Infinity), 1e-9, 'cheapest cost left out');
  }
});

test("no form's bound exceeds another's cost, with or without rounding and patterns", () => {
  for (let seed = 0; seed < 10; seed++) {
    const { plant, tariff, size, money } = randomPlant(seed, { steps: 8 });
    const workload = plantedWorkload(seed, { tasks: 6, steps: 8, size, isTight: seed % 2 === 1 });
    const solutions = [workload.tasks, [...workload.tasks, ...IDLE_TASKS]].flatMap((tasks) => {
      const { program } = buildModel({
        plant,
        tariff,
        dt: 1,
        dataCenter: { workload: { ...workload, tasks } },
      });
      return [solve(program), solve({ columns: program.columns, rows: program.rows })];
    });
    const least = Math.min(...solutions.map(({ objective }) => objective));
    for (const { bound, gap } of solutions) {
      assert.ok(bound <= least + 1e-7 * size * money, `seed ${seed}: bound ${bound} above ${least}`);
      assert.ok(gap <= 1e-4, `seed ${seed}: gap ${gap}`);
    }
  }
});

for (const [tasks, isTight] of [
  [14, false],
  [14, true],
  [40, false],
  [40, true],
]) {
  test(`${tasks} tasks that fit ${isTight ? 'tightly' : 'easily'} are scheduled to the gap`, () => {
    const { plant, tariff, size } = randomPlant(0);
    const workload = plantedWorkload(0, { tasks, size, isTight });
    const dispatch = solveDispatch({ plant, tariff, dt: 1, dataCenter: { workload } });
    assertFeasible({ plant, tariff, dt: 1 }, dispatch);
    assertValidSchedule(workload, 1, dispatch.dataCenter.tasks, dispatch.dataCenter.power);
    assert.ok(dispatch.gap <= 1e-4, `gap ${dispatch.gap}`);
  });
}

test('tasks that fit only as fractions are called infeasible', () => {
  // Two fit into a step, so 24 steps hold 48 of these 52 hours.
  const tasks = Array.from({ length: 13 }, (_, task) => ({ cpu: 0.34 + task / 1000, hours: 4 }));
  const program = emptyProgram();
  const workload = { basePower: 0, powerAtFullCpu: 1, minUtilization: 0, maxUtilization: 1, tasks };
  addTaskSchedule(program, workload, new Array(24).fill(1), 1, 0);
  assert.throws(() => solve(program), { name: 'InfeasibleError' });
});
