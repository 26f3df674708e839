import { clamp } from '../../common/numbers.js';
import { objectiveOf, type Program, type Solution, sumTerms } from '../program/program.js';

export interface Certified extends Solution {
  /** The largest breach of a row. */
  violation: number;
  /** How far a squared column lies from where the multipliers put it. */
  displacement: number;
  reducedCosts: number[];
}

/**
 * Checks a solver's answer without trusting it. For any multipliers, the Lagrangian's minimum over the
 * columns' bounds is a lower bound, and it has a closed form because the objective is separable.
 */
export function certify(program: Program, point: ArrayLike<number>, rowDuals: ArrayLike<number>): Certified {
  const values = program.columns.map(({ lower, upper }, j) => clamp(point[j], lower, upper));
  const reducedCosts = program.columns.map((column) => column.cost);
  let bound = 0;
  let violation = 0;
  program.rows.forEach(({ lower, upper, terms }, i) => {
    const activity = sumTerms(terms, values);
    violation = Math.max(violation, lower - activity, activity - upper);
    const side = rowDuals[i] > 0 ? lower : upper;
    if (rowDuals[i] === 0 || !Number.isFinite(side)) return;
    bound += rowDuals[i] * side;
    for (const term of terms) reducedCosts[term[0]] -= rowDuals[i] * term[1];
  });
  let displacement = 0;
  program.columns.forEach(({ lower, upper, quadratic }, j) => {
    const slope = reducedCosts[j];
    const best = quadratic > 0 ? clamp(-slope / (2 * quadratic), lower, upper) : slope > 0 ? lower : upper;
    bound += (slope + quadratic * best) * best;
    if (quadratic > 0) displacement = Math.max(displacement, Math.abs(best - values[j]));
  });
  return { values, objective: objectiveOf(program, values), bound, violation, displacement, reducedCosts };
}
