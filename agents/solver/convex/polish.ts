import { workspace } from '../program/workspace.js';
import { factor, type NormalEquations, solveFactored } from './normal-equations.js';
import type { StandardForm } from './standard-form.js';

export const AT_LOWER = -1;
export const BETWEEN = 0;
export const AT_UPPER = 1;

/** Values, multipliers and reduced costs in a standard form, and the bound at which each column stands. */
export interface PrimalDual {
  x: Float64Array;
  y: Float64Array;
  reducedCosts: Float64Array;
  sides: Int8Array;
}

const MAX_STEPS = 8;
/** These keep the equations solvable where values or multipliers are not unique. Each step corrects for them. */
const COLUMN_DAMPING = 1e-7;
const ROW_DAMPING = 1e-9;
/** What counts as rounding in a scaled program. */
export const ROUNDING = 1e-12;
/** A step that overshoots a bound by this much comes from sides that contradict each other. */
const WILD = 10;

const vectors = workspace(Float64Array, 'weights', 'dy', 'residual');

/**
 * Newton's method on the conditions of optimality, with each column held at the side that `point` guesses. A column
 * that passes a bound, or that would rather leave it, changes sides. Returns whether they hold to rounding.
 */
export function polish(form: StandardForm, equations: NormalEquations, point: PrimalDual): boolean {
  const { starts, rows, values, target, lower, upper, cost, quadratic } = form;
  const { x, y, reducedCosts, sides } = point;
  const { weights, dy, residual } = vectors(Math.max(lower.length, target.length));
  for (let step = 0; step < MAX_STEPS; step++) {
    let hasChanged = step === 0;
    let error = 0;
    residual.set(target);
    dy.fill(0, 0, target.length);
    for (let j = 0; j < lower.length; j++) {
      const start = starts[j],
        end = starts[j + 1];
      let side = sides[j];
      if (side === BETWEEN && (x[j] < lower[j] - ROUNDING || x[j] > upper[j] + ROUNDING)) {
        if (Math.abs(x[j]) > WILD * Math.max(1, upper[j], -lower[j])) return false;
        side = x[j] < lower[j] ? AT_LOWER : AT_UPPER;
      }
      const value = side === BETWEEN ? x[j] : (x[j] = side === AT_LOWER ? lower[j] : upper[j]);
      let slope = cost[j] + 2 * quadratic[j] * value;
      for (let k = start; k < end; k++) {
        slope -= values[k] * y[rows[k]];
        residual[rows[k]] -= values[k] * value;
      }
      reducedCosts[j] = slope;
      if (step > 0 && side === sides[j] && side * slope > ROUNDING) side = BETWEEN;
      if (side !== sides[j]) hasChanged = true;
      sides[j] = side;
      weights[j] = 0;
      if (side !== BETWEEN) continue;
      error = Math.max(error, Math.abs(slope) / (1 + Math.abs(cost[j])));
      const move = (weights[j] = 1 / (2 * quadratic[j] + COLUMN_DAMPING)) * slope;
      for (let k = start; k < end; k++) dy[rows[k]] += values[k] * move;
    }
    for (let i = 0; i < target.length; i++) {
      error = Math.max(error, Math.abs(residual[i]));
      dy[i] += residual[i];
    }
    if (hasChanged) factor(form, equations, weights, ROW_DAMPING);
    else if (error <= ROUNDING) return true;
    solveFactored(equations, dy);
    for (let j = 0; j < lower.length; j++) {
      if (sides[j] !== BETWEEN) continue;
      let force = -reducedCosts[j];
      for (let k = starts[j]; k < starts[j + 1]; k++) force += values[k] * dy[rows[k]];
      x[j] += weights[j] * force;
    }
    for (let i = 0; i < target.length; i++) y[i] += dy[i];
  }
  return false;
}
