import { clamp } from '../../common/numbers.js';
import type { Program, Solution } from '../program/program.js';
import { type StandardForm, toStandardForm } from './standard-form.js';
import { workspace } from '../program/workspace.js';

export interface Certified extends Solution {
  /** The largest breach of a row. */
  violation: number;
  /** How far a squared column lies from where the multipliers put it. */
  displacement: number;
  reducedCosts: number[];
}

const vectors = workspace(Float64Array, 'residual');

/**
 * Checks a solver's answer without trusting it. For any multipliers, the Lagrangian's minimum over the
 * columns' bounds is a lower bound, and it has a closed form because the objective is separable.
 */
export function certifyForm(
  form: StandardForm,
  point: ArrayLike<number>,
  duals: ArrayLike<number>,
): Certified {
  const { ownColumns, starts, rows, target, lower, upper, cost, quadratic } = form;
  const { residual } = vectors(target.length);
  const values: number[] = [];
  const reducedCosts: number[] = [];
  let [objective, bound, violation, displacement] = [0, 0, 0, 0];
  residual.set(target);
  for (let j = 0; j < lower.length; j++) {
    // A slack takes up what it can of its row.
    const value = clamp(j < ownColumns ? point[j] : -residual[rows[starts[j]]], lower[j], upper[j]);
    let slope = cost[j];
    for (let k = starts[j]; k < starts[j + 1]; k++) {
      slope -= form.values[k] * duals[rows[k]];
      residual[rows[k]] -= form.values[k] * value;
    }
    const square = quadratic[j];
    const best =
      square > 0 ? clamp(-slope / (2 * square), lower[j], upper[j]) : slope > 0 ? lower[j] : upper[j];
    objective += (cost[j] + square * value) * value;
    bound += (slope + square * best) * best;
    if (square > 0) displacement = Math.max(displacement, Math.abs(best - value));
    violation = Math.max(violation, lower[j] - value);
    if (j >= ownColumns) continue;
    values.push(value);
    reducedCosts.push(slope);
  }
  for (let i = 0; i < target.length; i++) {
    bound += duals[i] * target[i];
    violation = Math.max(violation, Math.abs(residual[i]));
  }
  return { values, objective, bound, violation, displacement, reducedCosts };
}

/** The same, for multipliers in the order of a program's rows. */
export function certify(program: Program, point: ArrayLike<number>, rowDuals: ArrayLike<number>): Certified {
  const form = toStandardForm(program);
  return certifyForm(
    form,
    point,
    Array.from(form.order, (i) => rowDuals[i]),
  );
}
