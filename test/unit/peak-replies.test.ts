import assert from 'node:assert/strict';
import { test } from 'node:test';
import { dot, times } from '../../agents/common/numbers.js';
import { certifyForm } from '../../agents/solver/convex/certificate.js';
import { solveByHighs } from '../../agents/solver/convex/convex.js';
import { findOptimum } from '../../agents/solver/convex/estimate.js';
import { toStandardForm } from '../../agents/solver/convex/standard-form.js';
import { addColumn, addRow } from '../../agents/solver/program/program.js';
import { scaleProgram } from '../../agents/solver/program/scaling.js';
import { solve } from '../../agents/solver/solve.js';
import { createFollower, solveDispatch } from '../../agents/vpp/dispatch.js';
import { buildModel } from '../../agents/vpp/model.js';
import { assertClose } from '../support/close.js';
import { hardDay } from '../support/hard-day.js';
import { assertAsPlain, convexPeakCase, integerPeakCase, withPeakCharge } from '../support/peak-check.js';

const batteryDay = (seed, steps = 24) => ({ ...hardDay(seed, { steps }), dataCenter: undefined });

test('a reply under a peak charge costs what the plain program does', () => {
  for (let seed = 0; seed < 8; seed++) assertAsPlain(convexPeakCase(seed), seed);
});

test('the gap of a reply with integers is honest under a peak charge', () => {
  for (let seed = 0; seed < 7; seed++) assertAsPlain(integerPeakCase(seed, 6), seed, 1e-4);
});

test('prices still decide where a prohibitive peak charge can be avoided', () => {
  const turbine = { maxPower: 5, quadraticCost: 1, linearCost: 2, fixedCost: 0 };
  const plant = { id: 'vpp', load: times(24, () => 1), turbine };
  const tariff = { buyPrice: times(24, () => 9), sellPrice: times(24, () => 8), windIncentive: 0 };
  for (const peakCharge of [1e3, 1e9, 1e12, 1e15]) {
    // It runs at 3 MW for 15 an hour, and sells 2 MW for 16.
    const { cost, trade } = solveDispatch({ plant, tariff: { ...tariff, peakCharge }, dt: 1 });
    assertClose(cost, -24, 1e-6, `the cost at ${peakCharge}`);
    assert.deepEqual(
      trade,
      times(24, () => -2),
    );
  }
});

test('a follower gives the same bits under a peak charge, whatever it was asked before', () => {
  for (let seed = 0; seed < 20; seed++) {
    const { problem, other, money } = convexPeakCase(seed);
    const { plant, dt, ...request } = problem;
    const expected = solveDispatch(problem);
    const follower = createFollower(plant, dt);
    for (const peakCharge of [7 * money, 0]) {
      follower({ tariff: { ...other, peakCharge } });
      assert.deepEqual(follower(request), expected, `seed ${seed}`);
    }
  }
});

test('the tie rule holds under a peak charge', () => {
  for (let seed = 0; seed < 20; seed++) {
    const { problem, size, money } = convexPeakCase(seed);
    const tariff = {
      ...problem.tariff,
      buyPrice: problem.tariff.buyPrice.map((price) => Math.max(0, price)),
    };
    tariff.sellPrice = tariff.buyPrice.map(() => 0);
    const { program } = buildModel(withPeakCharge({ plant: problem.plant, tariff, dt: problem.dt }, money));
    const preferences = program.columns.map(({ preference }) => preference);
    const [own, highs] = [solve(program), solveByHighs(scaleProgram(program))];
    assertClose(dot(preferences, own.values), dot(preferences, highs.values), 1e-3 * size, `seed ${seed}`);
  }
});

test('the interior point method solves programs with several dense columns', () => {
  for (const seed of [0, 1, 2, 3]) {
    const { plant, tariff, dt } = batteryDay(seed, 96);
    const storage = { ...plant.storage, chargeEfficiency: 1, dischargeEfficiency: 1 };
    const {
      program,
      bills: [bill],
    } = buildModel({ plant: { ...plant, storage }, tariff, dt });
    for (const part of times(3, (k) => bill.purchases.slice(32 * k, 32 * (k + 1)))) {
      const upper = Math.max(...part.map((j) => program.columns[j].upper));
      const highest = addColumn(program, { upper, cost: Math.max(...tariff.buyPrice) });
      for (const j of part)
        addRow(
          program,
          -Infinity,
          [
            [j, 1],
            [highest, -1],
          ],
          0,
        );
    }
    const scaled = scaleProgram(program);
    const form = toStandardForm(scaled.program);
    assert.equal(form.denseColumns.length, 3);
    const found = findOptimum(form);
    assert.ok(found?.isPolished, `seed ${seed} has no optimum`);
    const optimum = certifyForm(form, found.point.x, found.point.y);
    const { objective } = solveByHighs(scaled);
    assertClose(scaled.restore(optimum).objective, objective, 1e-8 * Math.abs(objective), `seed ${seed}`);
  }
});
