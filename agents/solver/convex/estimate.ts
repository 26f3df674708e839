import { square, times, wholePower } from '../../common/numbers.js';
import type { Program } from '../program/program.js';
import { normalEquations } from './normal-equations.js';
import { toStandardForm } from './standard-form.js';

const MAX_ITERATIONS = 40;
const MAX_BAND_WIDTH = 40;
const FINAL_COMPLEMENTARITY = 1e-18;
const STEP_SHARE = 0.9995;

export type Side = 'lower' | 'between' | 'upper';

export interface Estimate {
  values: number[];
  columnSides: Side[];
  rowSides: Side[];
}

/**
 * Guesses the optimum of a scaled convex program, as a start for HiGHS: nothing here is trusted. It is Mehrotra's
 * predictor-corrector method, whose work grows only in proportion to the number of steps.
 */
export function estimateOptimum(program: Program): Estimate | undefined {
  const { matrix, target, cost, quadratic, width, slackOf } = toStandardForm(program);
  const { starts, rows, values } = matrix;
  const equations = normalEquations(matrix, target.length, MAX_BAND_WIDTH);
  if (!equations) return undefined;

  const count = width.length;
  const store = new Float64Array(12 * count);
  const vectors = times(12, (k) => store.subarray(k * count, (k + 1) * count));
  // `room` is the distance to the upper bound; `lift` and `press` are the two bounds' multipliers.
  const [x, room, lift, press, dx, dLift, dPress, weights, gradient, pull, liftAim, pressAim] = vectors;
  const y = new Float64Array(target.length);
  const dy = new Float64Array(target.length);
  for (let j = 0; j < count; j++) {
    x[j] = room[j] = width[j] / 2;
    lift[j] = 1 + Math.max(0, cost[j]);
    press[j] = 1 + Math.max(0, -cost[j]);
  }

  /** Finds the Newton direction towards the aims, and returns the longest step that keeps every sign. */
  const findDirection = (): number => {
    dy.set(target);
    for (let j = 0; j < count; j++) {
      pull[j] = liftAim[j] - pressAim[j] - gradient[j];
      const reached = x[j] + weights[j] * pull[j];
      for (let k = starts[j]; k < starts[j + 1]; k++) dy[rows[k]] -= values[k] * reached;
    }
    equations.solve(dy);
    let steepest = 1e-9;
    for (let j = 0; j < count; j++) {
      let force = pull[j];
      for (let k = starts[j]; k < starts[j + 1]; k++) force += values[k] * dy[rows[k]];
      dx[j] = weights[j] * force;
      const fall = -dx[j] / x[j];
      const rise = dx[j] / room[j];
      dLift[j] = liftAim[j] + lift[j] * (fall - 1);
      dPress[j] = pressAim[j] + press[j] * (rise - 1);
      if (fall > steepest) steepest = fall;
      if (rise > steepest) steepest = rise;
      if (-dLift[j] > steepest * lift[j]) steepest = -dLift[j] / lift[j];
      if (-dPress[j] > steepest * press[j]) steepest = -dPress[j] / press[j];
    }
    return 1 / steepest;
  };

  const complementarityAfter = (step: number): number => {
    let total = 0;
    for (let j = 0; j < count; j++) {
      total += (x[j] + step * dx[j]) * (lift[j] + step * dLift[j]);
      total += (room[j] - step * dx[j]) * (press[j] + step * dPress[j]);
    }
    return total / (2 * count);
  };

  const advance = (complementarity: number): void => {
    for (let j = 0; j < count; j++) {
      gradient[j] = cost[j] + 2 * quadratic[j] * x[j];
      for (let k = starts[j]; k < starts[j + 1]; k++) gradient[j] -= values[k] * y[rows[k]];
      // The small constant keeps the equations solvable where a linear column is far from both bounds.
      weights[j] = 1 / (2 * quadratic[j] + lift[j] / x[j] + press[j] / room[j] + 1e-8);
      liftAim[j] = pressAim[j] = 0;
    }
    equations.factor(weights);
    const aim = wholePower(complementarityAfter(Math.min(1, findDirection())), 3) / square(complementarity);
    for (let j = 0; j < count; j++) {
      liftAim[j] = (aim - dx[j] * dLift[j]) / x[j];
      pressAim[j] = (aim + dx[j] * dPress[j]) / room[j];
    }
    const step = Math.min(1, STEP_SHARE * findDirection());
    for (let j = 0; j < count; j++) {
      x[j] += step * dx[j];
      room[j] -= step * dx[j];
      lift[j] += step * dLift[j];
      press[j] += step * dPress[j];
    }
    for (let i = 0; i < y.length; i++) y[i] += step * dy[i];
  };

  const sideOf = (j: number): Side => (x[j] < lift[j] ? 'lower' : room[j] < press[j] ? 'upper' : 'between');
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const complementarity = complementarityAfter(0);
    if (Math.abs(complementarity) <= FINAL_COMPLEMENTARITY) {
      return {
        values: program.columns.map(({ lower }, j) => lower + x[j]),
        columnSides: times(program.columns.length, sideOf),
        rowSides: times(slackOf.length, (i) => (slackOf[i] < 0 ? 'lower' : sideOf(slackOf[i]))),
      };
    }
    advance(complementarity);
  }
  return undefined;
}
