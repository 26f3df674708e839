import { clamp } from '../../../common/numbers.js';
import { entriesByColumn, type Program, type Row } from '../../program/program.js';
import { cheapestPath, type Stage } from './cheapest-path.js';
import { clip, convolve, type Curve, endOf, flat, startOf, stretch, withCost } from './curve.js';
import type { StoreStep } from '../hints.js';

/** A lower bound, and whether the store discharges in each step of the solution that it stands for. */
export type StoreBound = (rowDuals: ArrayLike<number>) => { bound: number; modes: boolean[] } | undefined;

function coefficient({ terms }: Row, column: number): number {
  return terms.find(([j]) => j === column)?.[1] ?? 0;
}

/** Where wasting energy does not pay, the two directions form one convex curve, and there is nothing to choose. */
function movesOf(down?: Curve, up?: Curve): Curve[] {
  if (!down || !up) return [down, up].filter((curve) => curve !== undefined);
  const isConvex = endOf(down) === startOf(up) && down[down.length - 1].slope <= up[0].slope;
  return isConvex ? [[...down, ...up]] : [down, up];
}

/**
 * Keeps the store's own rows and the balances of a scaled program, and prices all others at `rowDuals`. The level is
 * then all that links the steps, so the rest is solved exactly. Any multipliers give a valid bound.
 */
export function storeBound(program: Program, store: readonly StoreStep[]): StoreBound {
  const { columns, rows } = program;
  const entries = entriesByColumn(program);
  // Scaling gave each level its own unit, which the chain of equations turns into the first one's.
  let unit = 1;
  const steps = store.map(({ discharge, charge, level }, t) => {
    const equations = entries[discharge].map(([i]) => rows[i]).filter(({ lower, upper }) => lower === upper);
    const linked = t > 0 ? store[t - 1].level : level;
    const [carry, balance] = coefficient(equations[0], linked) ? equations : equations.toReversed();
    const factor = (t > 0 ? -unit : unit) / coefficient(carry, linked);
    unit = factor * coefficient(carry, level);
    return {
      balance,
      flows: [discharge, charge].map((j) => ({ j, gain: -factor * coefficient(carry, j) })),
      others: balance.terms.filter(([j]) => j !== discharge && j !== charge),
      lower: level < 0 ? 0 : unit * columns[level].lower,
      upper: level < 0 ? 0 : unit * columns[level].upper,
    };
  });
  const keptRows = new Set(
    steps.flatMap(({ flows }) => flows.flatMap(({ j }) => entries[j].map(([i]) => i))),
  );
  const keptColumns = new Set(steps.flatMap(({ balance }) => balance.terms.map(([j]) => j)));

  return (rowDuals) => {
    const prices = columns.map((column) => column.cost);
    let outside = 0;
    rows.forEach(({ lower, upper, terms }, i) => {
      const dual = keptRows.has(i) ? 0 : rowDuals[i];
      const side = dual > 0 ? lower : upper;
      if (dual === 0 || !Number.isFinite(side)) return;
      outside += dual * side;
      for (const [j, a] of terms) prices[j] -= dual * a;
    });
    columns.forEach(({ lower, upper, quadratic }, j) => {
      if (keptColumns.has(j)) return;
      const free = quadratic > 0 ? -prices[j] / (2 * quadratic) : prices[j] > 0 ? lower : upper;
      const best = clamp(free, lower, upper);
      outside += (prices[j] + quadratic * best) * best;
    });

    const priced = (curve: Curve, j: number): Curve => withCost(curve, prices[j], columns[j].quadratic);
    const stages = steps.map(({ balance, flows, others, lower, upper }): Stage => {
      const rest = others.reduce(
        (total, [j, a]) => convolve(total, stretch(priced(flat(columns[j].lower, columns[j].upper), j), a)),
        flat(0, 0),
      );
      const [down, up] = flows.map(({ j, gain }) => {
        const a = coefficient(balance, j);
        const served = clip(stretch(rest, -1 / a, balance.lower / a), 0, columns[j].upper);
        return served && stretch(priced(served, j), gain);
      });
      return { moves: movesOf(down, up), lower, upper };
    });
    const path = cheapestPath(stages);
    return path && { bound: outside + path.bound, modes: path.changes.map((change) => change < 0) };
  };
}
