import { times } from '../../common/numbers.js';
import { workspace } from '../program/workspace.js';
import { advance, type Iterate, startInside } from './interior-point.js';
import { normalEquations } from './normal-equations.js';
import { AT_LOWER, AT_UPPER, BETWEEN, polish, type PrimalDual } from './polish.js';
import type { StandardForm } from './standard-form.js';

const MAX_ITERATIONS = 40;
/** From here on the sides are usually clear enough to polish. */
const FIRST_COMPLEMENTARITY = 1e-4;
const FINAL_COMPLEMENTARITY = 1e-18;

export type Side = 'lower' | 'between' | 'upper';
const SIDES: Side[] = ['lower', 'between', 'upper'];

export interface Estimate {
  values: number[];
  columnSides: Side[];
  rowSides: Side[];
}

const vectors = workspace(Float64Array, 'x', 'y', 'reducedCosts');
const marks = workspace(Int8Array, 'sides');

/** A column is heading for a bound if its distance shrinks faster than that bound's multiplier. */
function guessFrom({ lower, target }: StandardForm, iterate: Iterate): PrimalDual {
  const { rise, room, lift, press, dx, dLift, dPress } = iterate;
  const { x, y, reducedCosts } = vectors(Math.max(lower.length, target.length));
  const { sides } = marks(lower.length);
  for (let j = 0; j < lower.length; j++) {
    x[j] = lower[j] + rise[j];
    if (rise[j] < room[j]) sides[j] = dx[j] * lift[j] < dLift[j] * rise[j] ? AT_LOWER : BETWEEN;
    else sides[j] = -dx[j] * press[j] < dPress[j] * room[j] ? AT_UPPER : BETWEEN;
  }
  for (let i = 0; i < target.length; i++) y[i] = iterate.y[i];
  return { x, y, reducedCosts, sides };
}

/**
 * Follows the interior point method until its guess can be polished, or else to its end. Nothing here is trusted.
 * The point lasts until the next call.
 */
export function findOptimum(form: StandardForm): { point: PrimalDual; isPolished: boolean } | undefined {
  const equations = normalEquations(form);
  if (!equations) return undefined;
  const iterate = startInside(form);
  for (let iteration = 0, due = FIRST_COMPLEMENTARITY; iteration < MAX_ITERATIONS; iteration++) {
    const complementarity = Math.abs(advance(form, equations, iterate));
    if (!(complementarity <= due)) continue;
    const point = guessFrom(form, iterate);
    if (polish(form, equations, point)) return { point, isPolished: true };
    if (complementarity <= FINAL_COMPLEMENTARITY)
      return { point: guessFrom(form, iterate), isPolished: false };
    due = Math.max(complementarity / 10, FINAL_COMPLEMENTARITY);
  }
  return undefined;
}

export function toEstimate(
  { ownColumns, starts, rows, order }: StandardForm,
  { x, sides }: PrimalDual,
): Estimate {
  const rowSides = times(order.length, (): Side => 'lower');
  for (let j = ownColumns; j + 1 < starts.length; j++) rowSides[order[rows[starts[j]]]] = SIDES[sides[j] + 1];
  return {
    values: times(ownColumns, (j) => x[j]),
    columnSides: times(ownColumns, (j) => SIDES[sides[j] + 1]),
    rowSides,
  };
}
