import { clamp } from '../../common/numbers.js';
import { LEAN_SIMPLEX, type Options, STATUS, withModel } from '../program/highs.js';
import {
  fixColumn,
  objectiveOf,
  type Program,
  type Solution,
  SolverError,
  sumTerms,
} from '../program/program.js';
import type { Certified } from './certificate.js';

const COST_MAGNIFIER = 1e3;
/** Costs closer than this share of a typical cost count as equal. */
const TIE_WIDTH = 1e-8;

/** At so fine a tolerance the dual simplex method fails on a few programs in 100,000. The primal one and presolve follow. */
const METHODS: Options[] = [
  LEAN_SIMPLEX,
  { ...LEAN_SIMPLEX, simplex_strategy: 4 },
  { simplex_iteration_limit: LEAN_SIMPLEX.simplex_iteration_limit },
];

function tryLinear(linear: Program, method: Options): ArrayLike<number> | undefined {
  try {
    return withModel(linear, { ...method, dual_feasibility_tolerance: 1e-10 }, (model) =>
      model.run().modelStatus === STATUS.optimal ? model.getSolution().colValue : undefined,
    );
  } catch {
    return undefined;
  }
}

/**
 * Among the optima of a scaled convex program, picks one with the most preferred columns in use. Squared columns
 * are the same in every optimum, so what remains is a linear program, where a tiny reward decides exactly.
 */
export function breakTies(program: Program, optimum: Certified): Solution {
  const { values, reducedCosts } = optimum;
  const mayRise = program.columns.some(
    ({ preference, upper }, j) => preference > 0 && values[j] < upper - 1e-9 && reducedCosts[j] < 1e-5,
  );
  if (!mayRise) return optimum;

  const reward = TIE_WIDTH / program.columns.reduce((most, column) => Math.max(most, column.preference), 0);
  const linear: Program = {
    columns: program.columns.map((column, j) =>
      column.quadratic > 0
        ? { ...fixColumn(column, values[j]), quadratic: 0 }
        : { ...column, cost: (column.cost - reward * column.preference) * COST_MAGNIFIER },
    ),
    // Widened by the optimum's own rounding error, so that it stays feasible.
    rows: program.rows.map(({ lower, upper, terms }) => {
      const activity = sumTerms(terms, values);
      return { lower: Math.min(lower, activity), upper: Math.max(upper, activity), terms };
    }),
  };
  for (const method of METHODS) {
    const found = tryLinear(linear, method);
    if (!found) continue;
    const preferred = linear.columns.map(({ lower, upper }, j) => clamp(found[j], lower, upper));
    return { values: preferred, objective: objectiveOf(program, preferred), bound: optimum.bound };
  }
  throw new SolverError('HiGHS could not apply the tie rule');
}
