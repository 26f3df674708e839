import { clamp } from '../../common/numbers.js';
import { workspace } from '../program/workspace.js';
import { factor, normalEquations, solveFactored } from './normal-equations.js';
import { BETWEEN, type PrimalDual, ROUNDING } from './polish.js';
import type { StandardForm } from './standard-form.js';

/** A reduced cost below the first is a tie, and one above the second is none. Between them a linear program decides. */
const TIED = 10 * ROUNDING;
const UNTIED = 1e-7;
/** What rounding leaves of a preference, as a share of the greatest. */
const EVEN = 1e-10;

const perRow = workspace(Int32Array, 'lastLone', 'lones', 'links', 'linkSum');
const perColumn = workspace(Int32Array, 'previousLone');

/** Lets columns of one row supply what they did: the most preferred first, then with no counterflow, then the last. */
function share(
  { starts, values, lower, upper, preference }: StandardForm,
  x: Float64Array,
  group: number[],
): void {
  const gain = (j: number): number => values[starts[j]];
  const emptyAt = (j: number): number => (gain(j) > 0 ? lower[j] : upper[j]);
  group.sort(
    (a, b) =>
      preference[b] / gain(b) - preference[a] / gain(a) || Math.sign(gain(a)) - Math.sign(gain(b)) || b - a,
  );
  let left = 0;
  for (const j of group) left += gain(j) * (x[j] - emptyAt(j));
  for (const j of group) {
    x[j] = clamp(emptyAt(j) + left / gain(j), lower[j], upper[j]);
    left -= gain(j) * (x[j] - emptyAt(j));
  }
}

/** Applies the tie rule among lone columns, which stand in one row only: wind against a sale at no price, say. */
function shareWithinRows(form: StandardForm, { x, reducedCosts }: PrimalDual): void {
  const { starts, rows, quadratic, target } = form;
  const { lastLone } = perRow(target.length);
  const { previousLone } = perColumn(quadratic.length);
  lastLone.fill(-1, 0, target.length);
  for (let j = 0; j < quadratic.length; j++) {
    if (quadratic[j] > 0 || Math.abs(reducedCosts[j]) > TIED || starts[j + 1] - starts[j] !== 1) continue;
    previousLone[j] = lastLone[rows[starts[j]]];
    lastLone[rows[starts[j]]] = j;
  }
  for (let i = 0; i < target.length; i++) {
    if (lastLone[i] < 0 || previousLone[lastLone[i]] < 0) continue;
    const group: number[] = [];
    for (let j = lastLone[i]; j >= 0; j = previousLone[j]) group.push(j);
    share(form, x, group);
  }
}

/**
 * Whether optima differ only as `shareWithinRows` decides. Only linear columns with no reduced cost can differ at all.
 * One that links rows is fixed by a row in which it is the last of these.
 */
function hasOnlyLocalTies(
  { starts, rows, quadratic, target }: StandardForm,
  { reducedCosts }: PrimalDual,
): boolean {
  // While a row has one link, `linkSum` is that column.
  const { lones, links, linkSum, lastLone } = perRow(target.length);
  for (const vector of [lones, links, linkSum]) vector.fill(0, 0, target.length);
  let unknown = 0;
  const countLink = (j: number, change: number): void => {
    unknown += change;
    for (let k = starts[j]; k < starts[j + 1]; k++) {
      links[rows[k]] += change;
      linkSum[rows[k]] += change * j;
    }
  };
  for (let j = 0; j < quadratic.length; j++) {
    if (quadratic[j] > 0 || Math.abs(reducedCosts[j]) > UNTIED) continue;
    if (starts[j + 1] - starts[j] !== 1) {
      countLink(j, 1);
      continue;
    }
    const i = rows[starts[j]];
    if (lones[i]++ > 0 && Math.max(Math.abs(reducedCosts[j]), Math.abs(reducedCosts[lastLone[i]])) > TIED)
      return false;
    lastLone[i] = j;
  }
  const pending = Array.from(target.keys());
  for (const i of pending) {
    if (links[i] !== 1 || lones[i] > 0) continue;
    const j = linkSum[i];
    countLink(j, -1);
    for (let k = starts[j]; k < starts[j + 1]; k++) pending.push(rows[k]);
  }
  return unknown === 0;
}

/**
 * Whether all optima are equal by the tie rule, as where work moves between steps that each curtail wind. They are if the
 * tied columns' preferences are a combination of the rows, which least squares finds.
 */
function areTiesEven(form: StandardForm, { reducedCosts }: PrimalDual): boolean {
  const { starts, rows, values, quadratic, preference, target } = form;
  const equations = normalEquations(form);
  if (!equations) return false;
  const isTied = quadratic.map((square, j) => Number(square === 0 && Math.abs(reducedCosts[j]) <= UNTIED));
  factor(form, equations, isTied, ROUNDING);
  const left = preference.map((wish, j) => wish * isTied[j]);
  const allowed = EVEN * Math.max(...left);
  for (let pass = 0; pass < 2; pass++) {
    const multipliers = new Float64Array(target.length);
    left.forEach((rest, j) => {
      for (let k = starts[j]; k < starts[j + 1]; k++) multipliers[rows[k]] += values[k] * rest;
    });
    solveFactored(equations, multipliers);
    isTied.forEach((weight, j) => {
      for (let k = starts[j]; k < starts[j + 1]; k++) left[j] -= weight * values[k] * multipliers[rows[k]];
    });
  }
  return left.every((rest) => Math.abs(rest) <= allowed);
}

/** Two free linear columns that link the same rows, as when a store charges and discharges at once. */
function hasCounterflow(
  { starts, rows, quadratic }: StandardForm,
  { sides }: PrimalDual,
  j: number,
): boolean {
  const length = starts[j + 1] - starts[j];
  if (j === 0 || length < 2 || length !== starts[j] - starts[j - 1]) return false;
  if (sides[j] !== BETWEEN || sides[j - 1] !== BETWEEN || quadratic[j] + quadratic[j - 1] > 0) return false;
  for (let k = starts[j]; k < starts[j + 1]; k++) if (rows[k] !== rows[k - length]) return false;
  return true;
}

/**
 * Moves an optimum to the tie rule's choice, and returns whether that is sure. It also leaves a counterflow that
 * may be needless to the simplex method, because that would call for integers.
 */
export function settleTies(form: StandardForm, point: PrimalDual): boolean {
  shareWithinRows(form, point);
  const { preference, upper } = form;
  const { x, reducedCosts } = point;
  let isOpen = false;
  for (let j = 0; j < form.ownColumns; j++) {
    if (hasCounterflow(form, point, j)) return hasOnlyLocalTies(form, point);
    isOpen ||= preference[j] > 0 && x[j] < upper[j] - ROUNDING && reducedCosts[j] <= UNTIED;
  }
  return !isOpen || hasOnlyLocalTies(form, point) || (form.hasBacklog && areTiesEven(form, point));
}
