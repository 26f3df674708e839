import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { dot, times } from '../../agents/common/numbers.js';
import { randomStream } from '../../agents/common/random.js';
import { solveSchedule } from '../../agents/data-center/schedule.js';
import { solveConvex } from '../../agents/solver/convex/convex.js';
import { scalePacking, scaleStore } from '../../agents/solver/integer/hints.js';
import { createIncumbent } from '../../agents/solver/integer/incumbent.js';
import { relaxInside } from '../../agents/solver/integer/interior.js';
import { searchPatterns } from '../../agents/solver/integer/patterns.js';
import { storeBound } from '../../agents/solver/integer/store/bound.js';
import { emptyProgram, fixColumn } from '../../agents/solver/program/program.js';
import { scaleProgram } from '../../agents/solver/program/scaling.js';
import { solve } from '../../agents/solver/solve.js';
import { addTaskSchedule } from '../../agents/solver/tasks/schedule.js';
import { incentivePrice } from '../../agents/vpp/devices/data-center.js';
import { solveDispatch } from '../../agents/vpp/dispatch.js';
import { buildModel } from '../../agents/vpp/model.js';
import { cpuAt, powerAtCpu } from '../../protocol/workload.js';
import { paperProblem } from '../bench/followers.js';
import { allPowerProfiles, allProfiles } from '../support/brute-force.js';
import { assertClose, assertWithin } from '../support/close.js';
import { assertFeasible, assertValidSchedule, costOf } from '../support/dispatch-rules.js';
import { plantedWorkload } from '../support/planted-workload.js';
import { randomPlant } from '../support/random-plant.js';
import { summerDay } from '../support/summer-day.js';

describe('lossy storage', () => {
  /** Six steps of any scale, mostly at negative prices, with a battery that takes several steps to fill. */
  function smallProblem(seed, hasRamp) {
    const random = randomStream('store', seed);
    const { plant, tariff, size, money } = randomPlant(seed, { steps: 6 });
    const lowered = (prices) => prices.map((price) => price - 0.8 * money);
    plant.storage = {
      maxPower: size,
      capacity: (0.5 + 3 * random()) * size,
      minSoc: 0.1,
      maxSoc: 0.9,
      initialSoc: [0.1, 0.9, 0.1 + 0.8 * random()][seed % 3],
      quadraticCost: seed % 4 ? (0.1 * random() * money) / size : 0,
      chargeEfficiency: 0.7 + 0.3 * random(),
      dischargeEfficiency: 0.7 + 0.3 * random(),
    };
    if (plant.turbine) plant.turbine.ramp = hasRamp ? 0.3 * size : undefined;
    const prices = { buyPrice: lowered(tariff.buyPrice), sellPrice: lowered(tariff.sellPrice) };
    const original = buildModel({ plant, tariff: { ...tariff, ...prices }, dt: 1 }).program;
    const { program, positions } = scaleProgram(original);
    const store = scaleStore(original, positions);
    const costWith = (modes) => {
      const columns = [...program.columns];
      store.forEach(({ isDischarging: j }, t) => (columns[j] = fixColumn(columns[j], Number(modes[t]))));
      return solveConvex({ columns, rows: program.rows }).objective;
    };
    const least = Math.min(...allProfiles([0, 1], 6).map(costWith));
    return { program, boundAt: storeBound(program, store), costWith, least, random };
  }

  test('where only the level links the steps, the bound and its modes meet the best of all modes', () => {
    for (let seed = 0; seed < 24; seed++) {
      const { program, boundAt, costWith, least } = smallProblem(seed, false);
      const { bound, modes } = boundAt(program.rows.map(() => 0));
      assertClose(bound, least, 1e-6, `seed ${seed}: bound`);
      assertClose(costWith(modes), least, 1e-6, `seed ${seed}: cost`);
    }
  });

  test('with a ramp, no multipliers lift the bound above the best of all modes', () => {
    for (let seed = 30; seed < 42; seed++) {
      const { program, boundAt, least, random } = smallProblem(seed, true);
      const { rowDuals } = relaxInside(program, { allowance: () => 1e-4 });
      for (const noise of [0, 0.01, 1]) {
        const { bound } = boundAt(rowDuals.map((dual) => dual + noise * (random() - 0.5)));
        assert.ok(bound <= least + 1e-7, `seed ${seed}: bound ${bound} above ${least}`);
      }
    }
  });

  test("a day's cost and bound agree with a search that knows nothing of the store", () => {
    for (let seed = 0; seed < 4; seed++) {
      const { program } = buildModel(summerDay(seed, { steps: 24 }));
      const [own, plain] = [program, { columns: program.columns, rows: program.rows }].map(solve);
      const rounding = 1e-8 * Math.abs(own.objective);
      assert.ok(own.bound <= plain.objective + rounding, `seed ${seed}: bound`);
      assert.ok(plain.bound <= own.objective + rounding, `seed ${seed}: cost`);
    }
  });

  test('summer days at 15 minutes reach the gap and keep every limit', () => {
    for (let seed = 0; seed < 16; seed++) {
      const problem = summerDay(seed);
      const dispatch = solveDispatch(problem);
      assertFeasible(problem, dispatch);
      assertClose(costOf(problem, dispatch), dispatch.cost, 1e-6 * Math.abs(dispatch.cost), 'cost');
      assert.ok(dispatch.gap <= 1e-4, `seed ${seed}: gap ${dispatch.gap}`);
    }
  });
});

describe('unlike tasks', () => {
  /** Searches patterns alone, with no rounding and at most `most` on a list, and gives brute force's cost too. */
  function searchSmall(seed, most) {
    const random = randomStream('shortlist', seed);
    const workload = plantedWorkload(seed, { tasks: 6, steps: 4 });
    workload.maxUtilization = 0.7;
    const price = times(4, () => 1 + random());
    const original = emptyProgram();
    addTaskSchedule(original, workload, price, 1, 0);
    const scaled = scaleProgram(original);
    const packing = scalePacking(original, scaled.positions);
    const shortlist = (costs, limit, count) => packing.shortlist(costs, limit, Math.min(count, most));
    const incumbent = createIncumbent(scaled);
    const bound = searchPatterns(scaled.program, { ...packing, shortlist }, incumbent);
    const objective = incumbent.best?.objective ?? Infinity;
    const costs = allPowerProfiles(workload, 4, 1).map((power) => dot(price, power));
    return {
      ...scaled.restore({ values: [], objective, bound: Math.min(bound, objective) }),
      least: costs.reduce((a, b) => Math.min(a, b), Infinity),
    };
  }

  test('the search of shortlists proves the optimum of brute force', () => {
    for (let seed = 0; seed < 40; seed++) {
      const { bound, objective, least } = searchSmall(seed, Infinity);
      assertWithin(least, bound, objective, 1e-9, `seed ${seed}: the optimum`);
      assert.ok(bound >= (1 - 1e-4) * objective, `seed ${seed}: bound ${bound} for ${objective}`);
    }
  });

  test('a shortlist that is cut short claims no more than it proves', () => {
    const outcomes = times(40, (seed) => searchSmall(seed, 2));
    for (const { bound, least } of outcomes)
      assert.ok(bound <= least + 1e-9, `bound ${bound} above ${least}`);
    assert.ok(outcomes.some(({ objective, least }) => objective > least + 1e-6));
  });

  // Mixtures of subsets alone leave each of these open.
  for (const [coupling, seed] of [
    ['joint', 22],
    ['incentive', 15],
    ['incentive', 14],
    ['incentive', 18],
    ['incentive', 27],
  ]) {
    const tasks = 10 + (seed % 11);
    test(`${tasks} of them reach the gap under ${coupling} coupling`, () => {
      const problem = paperProblem({ vpp: 2, seed, reach: 0.1 });
      const workload = plantedWorkload(seed, { tasks, isTight: seed % 3 === 2 });
      const price = incentivePrice(problem.tariff, problem.plant.wind);
      const answer =
        coupling === 'joint'
          ? solveDispatch({ ...problem, dataCenter: { workload } })
          : solveSchedule({ workload, incentivePrice: price, dt: 1 });
      const schedule = answer.tasks ?? answer.dataCenter.tasks;
      const power = price.map((_, t) => powerAtCpu(workload, cpuAt(workload, schedule, t)));
      assertValidSchedule(workload, 1, schedule, power);
      assert.ok(answer.gap <= 1e-4, `gap ${answer.gap}`);
    });
  }

  test('whole percents of CPU, of which thousands of subsets tie, reach the gap', () => {
    const { plant, tariff } = paperProblem({ vpp: 2, seed: 19, reach: 0.1 });
    const workload = plantedWorkload(19, { tasks: 18 });
    for (const task of workload.tasks) task.cpu = Math.floor(100 * task.cpu) / 100;
    const { gap } = solveSchedule({ workload, incentivePrice: incentivePrice(tariff, plant.wind), dt: 1 });
    assert.ok(gap <= 1e-4, `gap ${gap}`);
  });
});
