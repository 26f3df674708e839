import { workspace } from '../program/workspace.js';
import { factor, type NormalEquations, solveFactored } from './normal-equations.js';
import type { StandardForm } from './standard-form.js';

const STEP_SHARE = 0.99;
const FIRST_MULTIPLIER = 0.3;
/** Keeps the equations solvable where a linear column is far from both bounds. */
const DAMPING = 1e-8;

/** `rise` and `room` are a column's distances from its lower and upper bound; `lift` and `press` are their multipliers. */
const STATE = ['rise', 'room', 'lift', 'press', 'y', 'gradient', 'residual'] as const;
const DIRECTION = ['dx', 'dLift', 'dPress', 'dy', 'force', 'pull', 'weights', 'perRise', 'perRoom'] as const;
const vectors = workspace(Float64Array, ...STATE, ...DIRECTION);

export type Iterate = ReturnType<typeof vectors>;

/** A row's multiplier lies near the prices of the columns that stand in it alone, such as a purchase and a sale. */
function guessMultipliers(
  { starts, rows, values, target, cost, quadratic }: StandardForm,
  { y, dy }: Iterate,
): void {
  y.fill(0, 0, target.length);
  const weight = dy.fill(0, 0, target.length);
  for (let j = 0; j < cost.length; j++) {
    const k = starts[j];
    if (starts[j + 1] !== k + 1 || cost[j] === 0 || quadratic[j] > 0) continue;
    y[rows[k]] += cost[j] * values[k];
    weight[rows[k]] += values[k] * values[k];
  }
  for (let i = 0; i < target.length; i++) if (weight[i] > 0) y[i] /= weight[i];
}

/** The middle of the bounds, with multipliers that balance the costs there. It lasts until the next call. */
export function startInside(form: StandardForm): Iterate {
  const { starts, rows, values, target, lower, upper, cost, quadratic } = form;
  const iterate = vectors(Math.max(lower.length, target.length));
  const { rise, room, lift, press, y, gradient, residual } = iterate;
  guessMultipliers(form, iterate);
  residual.set(target);
  for (let j = 0; j < lower.length; j++) {
    rise[j] = room[j] = (upper[j] - lower[j]) / 2;
    const middle = lower[j] + rise[j];
    let slope = cost[j] + 2 * quadratic[j] * middle;
    for (let k = starts[j]; k < starts[j + 1]; k++) {
      slope -= values[k] * y[rows[k]];
      residual[rows[k]] -= values[k] * middle;
    }
    gradient[j] = slope;
    lift[j] = FIRST_MULTIPLIER + Math.max(0, slope);
    press[j] = FIRST_MULTIPLIER + Math.max(0, -slope);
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
    const perBoth = 1 / (rise[j] * room[j]);
    const weight = 1 / (2 * quadratic[j] + (lift[j] * room[j] + press[j] * rise[j]) * perBoth + DAMPING);
    const move = weight * gradient[j];
    now += rise[j] * lift[j] + room[j] * press[j];
    perRise[j] = perBoth * room[j];
    perRoom[j] = perBoth * rise[j];
    weights[j] = weight;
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
    curvature += dLift[j] = move * lift[j] * (fall - 1);
    curvature += dPress[j] = -move * press[j] * (climb - 1);
  }
  const step = 1 / Math.max(most, 1 - least);
  const share = 1 - step + (step * step * curvature) / now;
  return (share * share * share * now) / (2 * count);
}

/** Finds the direction towards `aim`, and how far values and multipliers can follow it and keep their signs. */
function correct(
  { starts, rows, values }: StandardForm,
  equations: NormalEquations,
  iterate: Iterate,
  aim: number,
): { primal: number; dual: number } {
  const { lift, press, dx, dLift, dPress, dy, gradient, weights, perRise, perRoom, pull, force, residual } =
    iterate;
  const count = starts.length - 1;
  for (let i = 0; i < equations.size; i++) dy[i] = residual[i];
  for (let j = 0, k = 0; j < count; j++) {
    const liftAim = (dLift[j] = (aim - dLift[j]) * perRise[j]);
    const pressAim = (dPress[j] = (aim - dPress[j]) * perRoom[j]);
    const move = (pull[j] = liftAim - pressAim - gradient[j]) * weights[j];
    for (const end = starts[j + 1]; k < end; k++) dy[rows[k]] -= values[k] * move;
  }
  solveFactored(equations, dy);
  let primal = STEP_SHARE;
  let dual = STEP_SHARE;
  for (let j = 0, k = 0; j < count; j++) {
    let sum = 0;
    for (const end = starts[j + 1]; k < end; k++) sum += values[k] * dy[rows[k]];
    force[j] = sum;
    const move = (dx[j] = weights[j] * (pull[j] + sum));
    const fall = -move * perRise[j];
    const climb = move * perRoom[j];
    const up = lift[j];
    const down = press[j];
    const dUp = (dLift[j] += up * (fall - 1));
    const dDown = (dPress[j] += down * (climb - 1));
    if (fall > primal) primal = fall;
    if (climb > primal) primal = climb;
    if (-dUp > dual * up) dual = -dUp / up;
    if (-dDown > dual * down) dual = -dDown / down;
  }
  return { primal: STEP_SHARE / primal, dual: STEP_SHARE / dual };
}

/**
 * One step of Mehrotra's predictor-corrector method, whose work grows only in proportion to the day's steps.
 * Returns the mean product of a distance and its multiplier, which is zero at the optimum.
 */
export function advance(form: StandardForm, equations: NormalEquations, iterate: Iterate): number {
  const { primal, dual } = correct(form, equations, iterate, predict(form, equations, iterate));
  const { quadratic } = form;
  const { rise, room, lift, press, y, dx, dLift, dPress, dy, gradient, force, residual } = iterate;
  let total = 0;
  for (let j = 0; j < quadratic.length; j++) {
    const move = primal * dx[j];
    total += (rise[j] += move) * (lift[j] += dual * dLift[j]);
    total += (room[j] -= move) * (press[j] += dual * dPress[j]);
    gradient[j] += 2 * quadratic[j] * move - dual * force[j];
  }
  for (let i = 0; i < equations.size; i++) {
    y[i] += dual * dy[i];
    residual[i] *= 1 - primal;
  }
  return total / (2 * quadratic.length);
}
