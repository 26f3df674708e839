// Random VPPs under a peak charge, and how their replies compare with the plain program's.
import assert from 'node:assert/strict';
import { sum } from '../../agents/common/numbers.js';
import { randomStream } from '../../agents/common/random.js';
import { solveDispatch } from '../../agents/vpp/dispatch.js';
import { assertFeasible, costOf, exactTrade } from './dispatch-rules.js';
import { solvePlainly } from './plain-vpp.js';
import { randomPlant, randomProblem, randomWorkload } from './random-plant.js';

export const withPeakCharge = (problem, peakCharge) => ({
  ...problem,
  tariff: { ...problem.tariff, peakCharge },
});

/** Without integers. Half of the charges are near the prices, and the others from 1e-9 to 1e9 times as much. */
export function convexPeakCase(seed) {
  const random = randomStream('peak', seed);
  const drawn = randomProblem(seed);
  const { size, money } = drawn;
  const charge = money * 10 ** ((random() < 0.5 ? 1.5 : 9) * (2 * random() - 1));
  const problem = withPeakCharge(drawn.problem, charge);
  const { load } = problem.plant;
  if (random() < 0.2)
    problem.surcharge = {
      linear: load.map(() => (random() - 0.5) * money),
      quadratic: (random() * money) / size,
    };
  if (random() < 0.2)
    problem.limits = {
      minTrade: load.map(() => -3 * random() * size),
      maxTrade: load.map((own) => own + random() * size),
    };
  return { ...drawn, problem };
}

/** With lossy storage, a turbine that switches, tasks, or any mix of them. */
export function integerPeakCase(seed, steps = 12) {
  const random = randomStream('integer peak', seed);
  const { plant, tariff, size, money } = randomPlant(seed, { steps });
  const dt = steps > 24 ? 24 / steps : 1;
  const kinds = 1 + (seed % 7);
  const problem = withPeakCharge({ plant, tariff, dt }, money * 10 ** (4 * random() - 2));
  if (plant.wind) plant.wind = plant.wind.map((power) => power / 3);
  if (kinds & 1) {
    plant.storage ??= {
      maxPower: size,
      capacity: 2 * size,
      minSoc: 0,
      maxSoc: 1,
      initialSoc: 0.5,
      quadraticCost: 0,
    };
    Object.assign(plant.storage, { chargeEfficiency: 0.85, dischargeEfficiency: 0.9 });
    // Wasting energy pays only below zero.
    for (const name of ['buyPrice', 'sellPrice'])
      problem.tariff[name] = tariff[name].map((price) => price - 0.7 * money);
  }
  if (kinds & 2) {
    plant.turbine ??= { maxPower: 3 * size, quadraticCost: 0, linearCost: money, fixedCost: 0 };
    Object.assign(plant.turbine, {
      ramp: undefined,
      minPower: 0.4 * plant.turbine.maxPower,
      startCost: random() * money * size,
    });
  }
  if (kinds & 4) problem.dataCenter = { workload: randomWorkload(seed, size, dt, steps) };
  return { problem, size, money };
}

/** What a dispatch is billed, from its powers alone. */
function billOf(problem, dispatch) {
  const { plant, tariff, surcharge, dt } = problem;
  const trades = exactTrade(plant, dispatch);
  const extra = surcharge
    ? sum(trades.map((trade, t) => (surcharge.linear[t] + surcharge.quadratic * trade) * trade * dt))
    : 0;
  return costOf(problem, dispatch) + extra + tariff.peakCharge * Math.max(0, ...trades);
}

/**
 * As shares of the cost: `excess` over the plain program's lower bound, `shortfall` below it, by how much the bound that
 * the gap claims is `overstated`, and by how much the cost is `misbilled`. Gives nothing if the limits cannot be kept.
 */
export function compareWithPlain({ problem, size, money }, accuracy = undefined) {
  const dispatch = solveDispatch(problem);
  assertFeasible(problem, dispatch);
  const plain = solvePlainly(problem, { size, money, accuracy });
  if (!plain) return undefined;
  const { cost, gap } = dispatch;
  const fixedCost = (problem.plant.turbine?.fixedCost ?? 0) * problem.plant.load.length * problem.dt;
  const unit = Math.max(Math.abs(cost - fixedCost), size * money);
  // A huge charge magnifies the rounding of the trades.
  const rounding = 1e-12 * size * problem.tariff.peakCharge;
  return {
    gap,
    excess: (cost - plain.bound) / unit,
    shortfall: (plain.bound - cost) / unit,
    overstated: (cost - plain.cost) / unit - gap,
    misbilled: Math.max(0, Math.abs(billOf(problem, dispatch) - cost) - rounding) / unit,
  };
}

/** The reply is billed rightly, is within `allowedGap` of the plain program, and claims no bound that this refutes. */
export function assertAsPlain(peakCase, seed, allowedGap = 0) {
  const result = compareWithPlain(peakCase, allowedGap > 0 ? 1e-6 : undefined);
  if (!result) return assert.ok(peakCase.problem.limits, `seed ${seed}: the plain program has no solution`);
  const { gap, excess, shortfall, overstated, misbilled } = result;
  const worst = Math.max(gap - allowedGap, excess - allowedGap, shortfall, overstated, misbilled);
  assert.ok(worst <= 1e-6, `seed ${seed}: ${JSON.stringify(result)}`);
}
