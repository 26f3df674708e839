import assert from 'node:assert/strict';
import { test } from 'node:test';
import { certify } from '../../agents/solver/convex/certificate.js';
import { solveConvex, solveDirectly } from '../../agents/solver/convex/convex.js';
import { findOptimum, toEstimate } from '../../agents/solver/convex/estimate.js';
import { solveNear } from '../../agents/solver/convex/linearized.js';
import { solveBySegments } from '../../agents/solver/convex/segments.js';
import { toStandardForm } from '../../agents/solver/convex/standard-form.js';
import { withModel } from '../../agents/solver/program/highs.js';
import { addColumn, addRow, emptyProgram } from '../../agents/solver/program/program.js';
import { scaleProgram } from '../../agents/solver/program/scaling.js';
import { solve } from '../../agents/solver/solve.js';
import { buildModel } from '../../agents/vpp/model.js';
import { assertClose } from '../support/close.js';
import { randomPlant } from '../support/random-plant.js';

/** Columns from 0 to 4 that must add up to `total`. */
function sharing(total, columns) {
  const program = emptyProgram();
  addRow(
    program,
    total,
    columns.map((column) => [addColumn(program, { upper: 4, ...column }), 1]),
    total,
  );
  return program;
}

// x² + 2y² with x + y = 3 is least at (2, 1), where it is 6 and the multiplier is 4.
const squares = sharing(3, [{ quadratic: 1 }, { quadratic: 2 }]);

test('the certificate is tight at the optimum, and exposes wrong answers', () => {
  const { objective, bound, violation, displacement } = certify(squares, [2, 1], [4]);
  assert.deepEqual([objective, bound, violation, displacement], [6, 6, 0, 0]);
  const dear = certify(squares, [3, 0], [4]);
  assert.deepEqual([dear.objective, dear.bound, dear.displacement], [9, 6, 1]);
  assert.equal(certify(squares, [1, 1], [4]).violation, 1);
  for (const multiplier of [-50, 0, 3.9, 4.1, 50])
    assert.ok(certify(squares, [2, 1], [multiplier]).bound < 6);
});

test('the certificate measures an inequality from the side that is broken', () => {
  const program = sharing(3, [{ cost: 1 }, { cost: 2 }]);
  addRow(program, -Infinity, [[0, 2]], 4);
  const { objective, bound, violation } = certify(program, [2, 1], [2, -0.5]);
  assert.deepEqual([objective, bound, violation], [4, 4, 0]);
  assert.equal(certify(program, [3, 0], [1, 0]).violation, 2);
  assert.equal(certify(program, [0, 3], [1, 0]).violation, 0);
  assert.ok(certify(program, [0, 3], [2, 1]).bound < 4);
});

test('the fallback on segments finds the same optimum as the usual path', () => {
  const isAccurate = ({ displacement }) => displacement <= 1e-6;
  solveBySegments(squares, isAccurate).values.forEach((value, j) => assertClose(value, [2, 1][j], 1e-5));
  for (let seed = 0; seed < 12; seed++) {
    const { plant, tariff, size, money } = randomPlant(seed);
    const original = buildModel({ plant, tariff, dt: 1 }).program;
    const { program, restore } = scaleProgram(original);
    const [usual, fallback] = [solveConvex(original), restore(solveBySegments(program, isAccurate))];
    assertClose(fallback.objective, usual.objective, 1e-6 * size * money, 'objective');
    original.columns.forEach(({ quadratic }, j) => {
      if (quadratic > 0) assertClose(fallback.values[j], usual.values[j], 1e-4 * size, `column ${j}`);
    });
  }
});

test('a preference decides a tie, but never outweighs a cost', () => {
  assert.deepEqual(solve(sharing(3, [{ cost: 1 }, { cost: 1, preference: 1 }])).values, [0, 3]);
  assert.deepEqual(solve(sharing(3, [{ cost: 1, preference: 1 }, { cost: 1 }])).values, [3, 0]);
  assert.deepEqual(solve(sharing(3, [{ cost: 1 }, { cost: 1.000001, preference: 1 }])).values, [3, 0]);
});

const directly = (program) =>
  solveDirectly(toStandardForm(program), ({ objective, bound }) => objective - bound).optimum;

test('an optimum is exact to rounding without HiGHS, also with a tie in one row', () => {
  directly(squares).values.forEach((value, j) => assertClose(value, [2, 1][j], 1e-12));
  const tied = sharing(5, [{ preference: 1 }, {}, { preference: 2 }]);
  directly(tied).values.forEach((value, j) => assertClose(value, [1, 0, 4][j], 1e-12));
});

test('a tie across rows, or one to within rounding, still follows the preference', () => {
  const linked = sharing(3, [{ preference: 1 }, {}]);
  addRow(
    linked,
    0,
    [
      [1, 1],
      [addColumn(linked, { upper: 4, preference: 2 }), -1],
    ],
    0,
  );
  const nearly = sharing(3, [{ cost: 1 }, { cost: 1 + 1e-9, preference: 1 }]);
  assert.deepEqual([directly(linked), directly(nearly)], [undefined, undefined]);
  assert.deepEqual(solve(linked).values, [0, 3, 3]);
  assert.deepEqual(solve(nearly).values, [0, 3]);
});

test('charging and discharging at once, where that is merely free, is left to the simplex method', () => {
  const storage = {
    maxPower: 1,
    capacity: 4,
    minSoc: 0,
    maxSoc: 1,
    initialSoc: 0.5,
    quadraticCost: 0,
    chargeEfficiency: 0.9,
  };
  const plant = { load: [1, 1, 1], wind: [9, 9, 9], storage };
  const tariff = { buyPrice: [5, 5, 5], sellPrice: [0, 0, 0] };
  assert.equal(directly(scaleProgram(buildModel({ plant, tariff, dt: 1 }, []).program).program), undefined);
});

test('finds an integer optimum that rounding misses', () => {
  // Relaxed, x is 2.53, which rounds to 3 and leaves y negative.
  const { values, objective } = solve(sharing(2.8, [{ cost: 0.54, integer: true }, { quadratic: 1 }]));
  assert.equal(values[0], 2);
  assertClose(objective, 1.08 + 0.64, 1e-9);
});

test('infeasible programs are called so, on every path', () => {
  for (const program of [
    sharing(5, [{ cost: 1 }]),
    sharing(5, [{ quadratic: 1 }]),
    sharing(5, [{ lower: 4 }]),
    sharing(1.5, [{ cost: 1, integer: true }]),
  ]) {
    assert.throws(() => solve(program), { name: 'InfeasibleError' });
  }
});

test("failures of HiGHS's QP solver free their model and change no later answer", () => {
  const programOf = (seed) => buildModel({ ...randomPlant(seed), dt: 1 }).program;
  const before = solve(programOf(1));
  const options = { qp_iteration_limit: 1000, qp_regularization_value: 0 };
  // Unscaled, these programs make it fail. A HighsError is an ordinary return code; a RuntimeError would be an
  // abort inside WebAssembly, which unwinds neither its stack nor its heap.
  for (const seed of [1, 3, 34, 54, 63]) {
    let used;
    assert.throws(() => withModel(programOf(seed), options, (model) => (used = model).run()), {
      name: 'HighsError',
    });
    assert.equal(used.disposed, true);
    assert.ok(solve(programOf(seed)).gap <= 1e-6);
  }
  assert.deepEqual(solve(programOf(1)), before);
});

test('a right estimate is certified, and a wrong one is exposed', () => {
  const form = toStandardForm(squares);
  const estimate = toEstimate(form, findOptimum(form).point);
  const right = solveNear(squares, estimate);
  assertClose(right.bound, 6, 1e-9);
  assert.ok(right.displacement <= 1e-7);
  const wrong = solveNear(squares, { ...estimate, values: [1, 2] });
  assert.ok(wrong.bound <= 6 && wrong.displacement > 1);
});
