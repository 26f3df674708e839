import { factor, type NormalEquations, solveFactored } from './normal-equations.js';
import type { StandardForm } from './standard-form.js';
import { workspace } from '../program/workspace.js';

const STEP_SHARE = 0.99;
const FIRST_MULTIPLIER = 2;
/** Keeps the equations solvable where a linear column is far from both bounds. */
const DAMPING = 1e-8;

/** `rise` and `room` are a column's distances from its lower and upper bound; `lift` and `press` are their multipliers. */
const NAMES = ['rise', 'room', 'lift', 'press', 'y', 'dx', 'dLift', 'dPress', 'dy'] as const;
const HELPERS = ['gradient', 'weights', 'perRise', 'perRoom', 'pull', 'force', 'residual'] as const;
const vectors = workspace(Float64Array, ...NAMES, ...HELPERS);

export type Iterate = ReturnType<typeof vectors>;

/** The middle of the bounds, with multipliers that balance the costs there. It lasts until the next call. */
export function startInside({
  starts,
  rows,
  values,
  target,
  lower,
  upper,
  cost,
  quadratic,
}: StandardForm): Iterate {
  const iterate = vectors(Math.max(lower.length, target.length));
  const { rise, room, lift, press, y, gradient, residual } = iterate;
  y.fill(0, 0, target.length);
  residual.set(target);
  for (let j = 0; j < lower.length; j++) {
    rise[j] = room[j] = (upper[j] - lower[j]) / 2;
    const middle = lower[j] + rise[j];
    gradient[j] = cost[j] + 2 * quadratic[j] * middle;
    lift[j] = FIRST_MULTIPLIER + Math.max(0, gradient[j]);
    press[j] = FIRST_MULTIPLIER + Math.max(0, -gradient[j]);
    for (let k = starts[j]; k < starts[j + 1]; k++) residual[rows[k]] -= values[k] * middle;
  }
  return iterate;
}

/** Finds the Newton direction towards the optimum itself, and returns the complementarity to aim at in its place. */
function predict(form: StandardForm, equations: NormalEquations, iterate: Iterate): number {
  const { starts, rows, values, quadratic } = form;
  const { rise, room, lift, press, dLift, dPress, dy, gradient, weights, perRise, perRoom, residual } =
    iterate;
  const count = quadratic.length;
  let now = 0;
  for (let i = 0; i < equations.size; i++) dy[i] = residual[i];
  for (let j = 0, k = 0; j < count; j++) {
    const below = rise[j],
      above = room[j],
      up = lift[j],
      down = press[j];
    const perBoth = 1 / (below * above);
    const weight = 1 / (2 * quadratic[j] + (up * above + down * below) * perBoth + DAMPING);
    perRise[j] = perBoth * above;
    perRoom[j] = perBoth * below;
    weights[j] = weight;
    now += below * up + above * down;
    const move = weight * gradient[j];
    for (const end = starts[j + 1]; k < end; k++) dy[rows[k]] += values[k] * move;
  }
  factor(form, equations, weights, 0);
  solveFactored(equations, dy);
  let most = 0;
  let least = 0;
  let curvature = 0;
  for (let j = 0, k = 0; j < count; j++) {
    let force = -gradient[j];
    for (const end = starts[j + 1]; k < end; k++) force += values[k] * dy[rows[k]];
    const move = weights[j] * force;
    const fall = -move * perRise[j];
    const climb = move * perRoom[j];
    if (fall > most) most = fall;
    if (climb > most) most = climb;
    if (fall < least) least = fall;
    if (climb < least) least = climb;
    // The products that this direction neglects wait here for the corrector.
    curvature += (dLift[j] = move * lift[j] * (fall - 1)) + (dPress[j] = -move * press[j] * (climb - 1));
  }
  const step = 1 / Math.max(most, 1 - least);
  const share = 1 - step + (step * step * curvature) / now;
  return (share * share * share * now) / (2 * count);
}

/** Finds the direction towards `aim`, and returns the longest step that keeps every sign. */
function correct(form: StandardForm, equations: NormalEquations, iterate: Iterate, aim: number): number {
  const { starts, rows, values } = form;
  const { lift, press, dx, dLift, dPress, dy, gradient, weights, perRise, perRoom, pull, force, residual } =
    iterate;
  const count = starts.length - 1;
  for (let i = 0; i < equations.size; i++) dy[i] = residual[i];
  for (let j = 0, k = 0; j < count; j++) {
    const aimed = (dLift[j] = (aim - dLift[j]) * perRise[j]) - (dPress[j] = (aim - dPress[j]) * perRoom[j]);
    const move = weights[j] * (pull[j] = aimed - gradient[j]);
    for (const end = starts[j + 1]; k < end; k++) dy[rows[k]] -= values[k] * move;
  }
  solveFactored(equations, dy);
  let steepest = 1e-9;
  for (let j = 0, k = 0; j < count; j++) {
    let sum = 0;
    for (const end = starts[j + 1]; k < end; k++) sum += values[k] * dy[rows[k]];
    force[j] = sum;
    const move = (dx[j] = weights[j] * (pull[j] + sum));
    const fall = -move * perRise[j];
    const climb = move * perRoom[j];
    const up = lift[j],
      down = press[j];
    const dUp = (dLift[j] += up * (fall - 1));
    const dDown = (dPress[j] += down * (climb - 1));
    if (fall > steepest) steepest = fall;
    if (climb > steepest) steepest = climb;
    if (-dUp > steepest * up) steepest = -dUp / up;
    if (-dDown > steepest * down) steepest = -dDown / down;
  }
  return 1 / steepest;
}

/**
 * One step of Mehrotra's predictor-corrector method, whose work grows only in proportion to the day's steps.
 * Returns the mean product of a distance and its multiplier, which is zero at the optimum.
 */
export function advance(form: StandardForm, equations: NormalEquations, iterate: Iterate): number {
  const step = Math.min(1, STEP_SHARE * correct(form, equations, iterate, predict(form, equations, iterate)));
  const { quadratic } = form;
  const { rise, room, lift, press, y, dx, dLift, dPress, dy, gradient, force, residual } = iterate;
  let total = 0;
  for (let j = 0; j < quadratic.length; j++) {
    const move = step * dx[j];
    total += (rise[j] += move) * (lift[j] += step * dLift[j]);
    total += (room[j] -= move) * (press[j] += step * dPress[j]);
    gradient[j] += 2 * quadratic[j] * move - step * force[j];
  }
  for (let i = 0; i < equations.size; i++) {
    y[i] += step * dy[i];
    residual[i] *= 1 - step;
  }
  return total / (2 * quadratic.length);
}
