import { clamp } from '../../common/numbers.js';
import { solveConvex } from '../convex/convex.js';
import { INTEGER_GAP } from '../program/gaps.js';
import { fixColumn, InfeasibleError, type Rounding, type Solution } from '../program/program.js';
import type { ScaledProgram } from '../program/scaling.js';
import type { BoundedPoint } from './relaxation.js';

/** The best solution of a scaled program so far. */
export interface Incumbent {
  best?: Solution;
  /** A bound from which on nothing can improve on `best` by more than the gap. */
  cutoff: number;
  /** The absolute gap that is allowed at a cost of `objective`. */
  allowance(objective: number): number;
  /** Solves the QP with the integers fixed at the nearest to `values`. Gives nothing if that is infeasible. */
  offer(values: ArrayLike<number>): Solution | undefined;
  /** Offers what the program's own rounding makes of a relaxed point. */
  round(point: BoundedPoint): void;
}

export function createIncumbent(scaled: ScaledProgram, rounding?: Rounding): Incumbent {
  const { program, gap, restore, positions, restorePrices } = scaled;
  const { columns, rows } = program;
  const integers = columns.flatMap((column, j) => (column.integer ? [j] : []));
  const hasIntegers = rows.map(({ terms }) => terms.some((term) => columns[term[0]].integer));
  const tried = new Map<string, Solution | undefined>();
  let attempts = 0;

  const solveFixed = (values: ArrayLike<number>): Solution | undefined => {
    // Fixing replaces a column's bounds, and a mixture of patterns may lie beyond them.
    const fixed = columns.map((column, j) =>
      column.integer ? fixColumn(column, clamp(Math.round(values[j]), column.lower, column.upper)) : column,
    );
    try {
      return solveConvex({ columns: fixed, rows });
    } catch (error) {
      if (error instanceof InfeasibleError) return undefined;
      throw error;
    }
  };

  const marginalCosts = (rowDuals: Float64Array): number[] => {
    const prices = columns.map((column) => column.cost);
    rows.forEach(({ terms }, i) => {
      if (!hasIntegers[i]) for (const term of terms) prices[term[0]] -= rowDuals[i] * term[1];
    });
    return restorePrices(prices);
  };

  const incumbent: Incumbent = {
    cutoff: Infinity,
    allowance: (objective) => INTEGER_GAP / gap({ objective, bound: objective - 1 }),
    offer(values) {
      let key = '';
      for (const j of integers) if (Math.round(values[j]) !== 0) key += `${j}:${Math.round(values[j])},`;
      if (!tried.has(key)) tried.set(key, solveFixed(values));
      const candidate = tried.get(key);
      if (candidate && candidate.objective < (incumbent.best?.objective ?? Infinity)) {
        incumbent.best = candidate;
        incumbent.cutoff = candidate.objective - 0.999 * incumbent.allowance(candidate.objective);
      }
      return candidate;
    },
    round({ values, bound, rowDuals }) {
      if (!rounding) return;
      const original = restore({ values: Array.from(values), objective: bound, bound }).values;
      const rounded = rounding(original, marginalCosts(rowDuals), attempts++);
      if (rounded) incumbent.offer(rounded.filter((_, j) => positions[j] >= 0));
    },
  };
  return incumbent;
}
