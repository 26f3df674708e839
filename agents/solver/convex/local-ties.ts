import { clamp } from '../../common/numbers.js';
import { type Point, ROUNDING } from './polish.js';
import type { StandardForm } from './standard-form.js';
import { workspace } from '../program/workspace.js';

/** A reduced cost below the first is a tie, and one above the second is none. Between them a linear program decides. */
const TIED = 10 * ROUNDING;
const UNTIED = 1e-7;

const perRow = workspace(Int32Array, 'unknowns', 'columnSum', 'lastLone', 'queue');
const perColumn = workspace(Int32Array, 'previousLone');

/** Lets the columns of one row supply what they did, the most preferred first, and otherwise with no counterflow. */
function share(
  { starts, values, lower, upper, preference }: StandardForm,
  x: Float64Array,
  group: number[],
): void {
  const gain = (j: number): number => values[starts[j]];
  const emptyAt = (j: number): number => (gain(j) > 0 ? lower[j] : upper[j]);
  group.sort(
    (a, b) =>
      preference[b] / gain(b) - preference[a] / gain(a) || Math.sign(gain(a)) - Math.sign(gain(b)) || a - b,
  );
  let left = 0;
  for (const j of group) left += gain(j) * (x[j] - emptyAt(j));
  for (const j of group) {
    x[j] = clamp(emptyAt(j) + left / gain(j), lower[j], upper[j]);
    left -= gain(j) * (x[j] - emptyAt(j));
  }
}

/**
 * Applies the tie rule to an optimum whose ties each lie within one row, such as wind against a sale at no price.
 * Only linear columns with no reduced cost can differ between optima. Those that stand in one row alone count as one
 * unknown, and a row with one unknown fixes it. If that does not fix them all, this changes nothing and returns false.
 */
export function settleLocalTies(form: StandardForm, { x, reducedCosts }: Point): boolean {
  const { starts, rows, quadratic, cost } = form;
  const size = form.target.length;
  // While a row has one unknown that links it to others, `columnSum` is that column.
  const { unknowns, columnSum, lastLone, queue } = perRow(size);
  const { previousLone } = perColumn(cost.length);
  unknowns.fill(0, 0, size);
  columnSum.fill(0, 0, size);
  lastLone.fill(-1, 0, size);
  let links = 0;
  for (let j = 0; j < cost.length; j++) {
    const slope = Math.abs(reducedCosts[j]);
    if (quadratic[j] > 0 || slope > UNTIED) continue;
    if (slope > TIED) return false;
    if (starts[j + 1] - starts[j] === 1) {
      previousLone[j] = lastLone[rows[starts[j]]];
      lastLone[rows[starts[j]]] = j;
      continue;
    }
    links++;
    for (let k = starts[j]; k < starts[j + 1]; k++) {
      unknowns[rows[k]]++;
      columnSum[rows[k]] += j;
    }
  }

  const fixesLink = (i: number): boolean => unknowns[i] === 1 && lastLone[i] < 0;
  let queued = 0;
  for (let i = 0; i < size; i++) if (fixesLink(i)) queue[queued++] = i;
  while (queued > 0) {
    const i = queue[--queued];
    if (!fixesLink(i)) continue;
    links--;
    for (let j = columnSum[i], k = starts[j]; k < starts[j + 1]; k++) {
      unknowns[rows[k]]--;
      columnSum[rows[k]] -= j;
      if (fixesLink(rows[k])) queue[queued++] = rows[k];
    }
  }
  if (links > 0) return false;

  for (let i = 0; i < size; i++) {
    if (lastLone[i] < 0 || previousLone[lastLone[i]] < 0) continue;
    const group: number[] = [];
    for (let j = lastLone[i]; j >= 0; j = previousLone[j]) group.push(j);
    share(form, x, group);
  }
  return true;
}
