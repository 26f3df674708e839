import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { sum, times } from '../../agents/common/numbers.js';
import { randomStream } from '../../agents/common/random.js';
import { scaleStore } from '../../agents/solver/integer/hints.js';
import { createIncumbent } from '../../agents/solver/integer/incumbent.js';
import { createModeChooser } from '../../agents/solver/integer/site/modes.js';
import { withPlainPricer } from '../../agents/solver/integer/site/pricers.js';
import { findSite } from '../../agents/solver/integer/site/site.js';
import { scaleProgram } from '../../agents/solver/program/scaling.js';
import { solve } from '../../agents/solver/solve.js';
import { MAX_TERMS, nearestSums } from '../../agents/solver/tasks/nearest-sums.js';
import { solveDispatch } from '../../agents/vpp/dispatch.js';
import { buildModel } from '../../agents/vpp/model.js';
import { assertClose } from '../support/close.js';
import { assertFeasible, assertValidSchedule, costOf } from '../support/dispatch-rules.js';
import { hardDay, slowCase } from '../support/hard-day.js';

/** Six steps of four hours. Five tasks are listed as subsets, and 14 get a binary for each task and step. */
function smallProgram(seed, count) {
  const problem = hardDay(seed, { steps: 6 });
  const { plant, dt, dataCenter } = problem;
  const random = randomStream('small tasks', seed);
  plant.storage.capacity *= 2;
  // Most steps get a negative price, so that wasting energy pays.
  const drop = problem.tariff.buyPrice[1];
  for (const side of ['buyPrice', 'sellPrice'])
    problem.tariff[side] = problem.tariff[side].map((price) => price - drop);
  dataCenter.workload.tasks = times(count, (k) => ({
    cpu: ((k < 3 ? 1 : 1.5 / count) * (1 + random())) / 4,
    hours: dt * (1 + (k % 2)),
    // Narrow windows keep the search that knows nothing short.
    ...(k < 4 ? {} : { earliest: dt * (k % 4), deadline: dt * (3 + (k % 4)) }),
  }));
  return buildModel(problem).program;
}

describe('small days with a lossy battery and tasks', () => {
  for (const count of [5, 14]) {
    const cases = () =>
      times(6, (seed) => {
        const program = smallProgram(seed, count);
        assert.equal(program.tasks.picksOne, count === 5);
        return { seed, program, plain: solve({ columns: program.columns, rows: program.rows }) };
      });
    let solved;

    test(`${count} tasks: cost and bound agree with a search that knows only the rows`, () => {
      for (const { seed, program, plain } of (solved ??= cases())) {
        const own = solve(program);
        const size = Math.abs(plain.objective);
        assert.ok(own.bound <= plain.objective + 1e-8 * size, `seed ${seed}: bound`);
        assert.ok(own.objective <= plain.objective + 1e-4 * size, `seed ${seed}: dearer`);
        assert.ok(own.objective >= plain.bound - 1e-8 * size, `seed ${seed}: too cheap`);
      }
    });

    test(`${count} tasks: no multipliers lift the bound above a solution, and good ones beat the relaxation`, () => {
      let tighter = 0;
      for (const { seed, program, plain } of (solved ??= cases())) {
        const scaled = scaleProgram(program);
        const site = findSite(program, scaled, scaleStore(program, scaled.positions));
        const { pathAt } = createModeChooser(site);
        const random = randomStream('multipliers', seed);
        withPlainPricer(site, createIncumbent(scaled), (price) => {
          const point = price([]);
          const bounds = [0, 1e-3, 0.1].map(
            (noise) => pathAt(point.rowDuals.map((dual) => dual + noise * (random() - 0.5))).bound,
          );
          const { bound } = scaled.restore({ values: [], objective: Infinity, bound: Math.max(...bounds) });
          assert.ok(bound <= plain.objective + 1e-8 * Math.abs(plain.objective), `seed ${seed}: ${bound}`);
          tighter += Number(bounds[0] > point.bound + 1e-3);
        });
      }
      assert.ok(tighter >= 3, `tighter on ${tighter}`);
    });
  }
});

describe('whole days with a lossy battery and tasks', () => {
  // The costs that the general stages alone reach, at gaps from 1.7e-3 to 1.7e-2.
  for (const [name, problem, mostCost, mostGap] of [
    ['case60', slowCase('case60'), 1.62612, 1e-4],
    ['case5', slowCase('case5'), -11.43485, 1e-3],
    ['seed 8', hardDay(8), -1032.3466, 1e-4],
  ]) {
    test(`${name} keeps every limit, at no more than a known cost`, () => {
      const dispatch = solveDispatch(problem);
      const { tasks, power } = dispatch.dataCenter;
      assertFeasible(problem, dispatch);
      assertValidSchedule(problem.dataCenter.workload, problem.dt, tasks, power);
      assertClose(costOf(problem, dispatch), dispatch.cost, 1e-6 * Math.abs(dispatch.cost), 'cost');
      assert.ok(dispatch.cost <= mostCost, `cost ${dispatch.cost}`);
      assert.ok(dispatch.gap <= mostGap, `gap ${dispatch.gap}`);
    });
  }

  test('a reply does not depend on earlier ones', () => {
    const [first, , again] = [11, 15, 11].map((seed) => solveDispatch(hardDay(seed)));
    assert.deepEqual(again, first);
  });
});

test('the nearest sums are those that brute force finds', () => {
  const random = randomStream('sums');
  for (let count = 1; count <= MAX_TERMS; count++) {
    const terms = times(count, () => random() - 0.5);
    const sumOf = (mask) => sum(terms.filter((_, bit) => (mask >> bit) & 1));
    const all = times((1 << count) - 1, (mask) => sumOf(mask + 1));
    for (const target of [0, 1e-9, -1e-9, random() - 0.5, 10, -10]) {
      const expected = [
        Math.max(...all.filter((total) => total <= target)),
        Math.min(...all.filter((total) => total > target)),
      ];
      nearestSums(Float64Array.from(terms), count, target).forEach(({ mask }, side) => {
        if (Number.isFinite(expected[side]))
          assertClose(sumOf(mask), expected[side], 1e-12, `${count} terms`);
        else assert.equal(mask, 0);
      });
    }
  }
});
