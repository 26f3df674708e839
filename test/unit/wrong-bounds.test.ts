import assert from 'node:assert/strict';
import { test } from 'node:test';
import { addColumn, emptyProgram, SolverError } from '../../agents/solver/program/program.js';
import { scaleProgram } from '../../agents/solver/program/scaling.js';
import { solve } from '../../agents/solver/solve.js';
import { buildModel } from '../../agents/vpp/model.js';
import { summerDay } from '../support/summer-day.js';

const isRefuted = (error) => error instanceof SolverError && /lower bound exceeds/.test(error.message);

test('a bound above the cost is an error beyond rounding, at any scale', () => {
  for (const upper of [1e-6, 1, 1e6]) {
    const program = emptyProgram();
    addColumn(program, { upper, cost: 300 });
    const { restore } = scaleProgram(program);
    const withBound = (bound) => restore({ values: [1], objective: 2, bound });
    assert.equal(withBound(2 + 1e-9).gap, 0);
    for (const bound of [2 + 1e-5, Infinity]) assert.throws(() => withBound(bound), isRefuted);
  }
});

test('a search that is misled about its store fails, and does not report a gap of 0', () => {
  const { program } = buildModel(summerDay(0, { steps: 24 }));
  assert.ok(solve(program).gap <= 1e-4);

  // The store's bound knows nothing of this free energy, so it is too high.
  const [first, second] = program.store;
  const carry = program.rows.find(({ terms }) =>
    [first.level, second.level].every((level) => terms.some(([j]) => j === level)),
  );
  carry.terms = [...carry.terms, [addColumn(program, { upper: 0.5 }), -1]];
  assert.throws(() => solve(program), isRefuted);
});
