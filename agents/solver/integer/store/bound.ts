import { clamp } from '../../../common/numbers.js';
import { coefficient, entriesByColumn, priceRows, type Program } from '../../program/program.js';
import type { StoreStep } from '../hints.js';
import { rangeUnder, type Span } from './ceiling.js';
import { cheapestPath, type Stage } from './cheapest-path.js';
import { clip, convolve, type Curve, endOf, flat, startOf, stretch, withCost } from './curve.js';

/** A smaller change of the scaled level is rounding. */
const IDLE = 1e-9;

export interface StorePath {
  bound: number;
  /** Whether the store discharges in each step of the solution that the bound stands for. */
  modes: boolean[];
  /** The steps in which it is not idle, and wasting energy would pay. */
  isTempting: boolean[];
}

/** Whether the store discharges in each step, or nothing where that is left open. */
export type Modes = readonly (boolean | undefined)[];

/** Gives nothing if too many paths stay in the running, and a bound of infinity if there is none. */
export type StoreBound = (
  rowDuals: ArrayLike<number>,
  forced?: Modes,
  spans?: readonly Span[],
) => StorePath | undefined;

/** Rows and columns that are not priced, because a curve stands for them: the cost of one column in each balance. */
export interface Draws {
  power: readonly number[];
  rows: readonly number[];
  columns: readonly number[];
  curves(prices: readonly number[]): Curve[] | undefined;
}

/** Each step's costs of discharging and of charging over the change of the level, and all other costs. */
interface Priced {
  directions: (Curve | undefined)[][];
  outside: number;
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
 * With `spans`, it is one on the solutions whose ceilings lie there.
 */
export function storeBound(program: Program, store: readonly StoreStep[], draws?: Draws): StoreBound {
  const { columns, rows } = program;
  const entries = entriesByColumn(program);
  // Scaling gave each level its own unit, which the chain of equations turns into the first one's.
  let unit = 1;
  // The path counts only what the flows have added, so the equations' right-hand sides move the bands instead.
  let given = 0;
  const steps = store.map(({ discharge, charge, level }, t) => {
    const equations = entries[discharge].map(([i]) => rows[i]).filter(({ lower, upper }) => lower === upper);
    const linked = t > 0 ? store[t - 1].level : level;
    const [carry, balance] = coefficient(equations[0], linked) ? equations : equations.toReversed();
    const factor = (t > 0 ? -unit : unit) / coefficient(carry, linked);
    unit = factor * coefficient(carry, level);
    given += factor * carry.lower;
    return {
      balance,
      flows: [discharge, charge].map((j) => ({ j, gain: -factor * coefficient(carry, j) })),
      others: balance.terms.filter(([j]) => j !== discharge && j !== charge),
      lower: (level < 0 ? 0 : unit * columns[level].lower) - given,
      upper: (level < 0 ? 0 : unit * columns[level].upper) - given,
    };
  });
  const keptRows = new Set([
    ...steps.flatMap(({ flows }) => flows.flatMap(({ j }) => entries[j].map(([i]) => i))),
    ...(draws?.rows ?? []),
  ]);
  const keptColumns = new Set([
    ...steps.flatMap(({ balance }) => balance.terms.map(([j]) => j)),
    ...(draws?.columns ?? []),
  ]);

  const drawnAt = new WeakMap<ArrayLike<number>, Curve[] | undefined>();
  const priceSteps = (rowDuals: ArrayLike<number>, spans?: readonly Span[]): Priced | undefined => {
    const { prices, constant } = priceRows(program, rowDuals, keptRows);
    if (!drawnAt.has(rowDuals)) drawnAt.set(rowDuals, draws?.curves(prices));
    const drawn = drawnAt.get(rowDuals);
    if (draws && !drawn) return undefined;
    let outside = constant;
    columns.forEach((column, j) => {
      if (keptColumns.has(j)) return;
      const { quadratic } = column;
      const { lower, upper } = spans?.find(({ ceiling }) => ceiling.column === j) ?? column;
      const free = quadratic > 0 ? -prices[j] / (2 * quadratic) : prices[j] > 0 ? lower : upper;
      const best = clamp(free, lower, upper);
      outside += (prices[j] + quadratic * best) * best;
    });

    const priced = (curve: Curve, j: number): Curve => withCost(curve, prices[j], columns[j].quadratic);
    const directions = steps.map(({ balance, flows, others }, t) => {
      let rest = flat(0, 0);
      for (const [j, a] of others) {
        const range = drawn && j === draws?.power[t] ? drawn[t] : rangeUnder(program, j, rowDuals, spans);
        if (!range) return [];
        rest = convolve(rest, stretch(priced(range, j), a));
      }
      return flows.map(({ j, gain }) => {
        const a = coefficient(balance, j);
        const served = clip(stretch(rest, -1 / a, balance.lower / a), 0, columns[j].upper);
        return served && stretch(priced(served, j), gain);
      });
    });
    return { outside, directions };
  };

  // A search asks for many paths at the same multipliers.
  const known = new WeakMap<ArrayLike<number>, Priced | undefined>();
  return (rowDuals, forced = [], spans = undefined) => {
    if (!spans && !known.has(rowDuals)) known.set(rowDuals, priceSteps(rowDuals));
    const priced = spans ? priceSteps(rowDuals, spans) : known.get(rowDuals);
    if (!priced) return undefined;
    const stages = priced.directions.map(([down, up], t): Stage => ({
      moves: movesOf(forced[t] === false ? undefined : down, forced[t] === true ? undefined : up),
      lower: steps[t].lower,
      upper: steps[t].upper,
    }));
    const path = cheapestPath(stages);
    // Whether the program has any solution is not left to the tolerances of these curves.
    if (path?.bound === Infinity && forced.length === 0 && !spans) return undefined;
    return (
      path && {
        bound: priced.outside + path.bound,
        modes: path.changes.map((change, t) => forced[t] ?? change < 0),
        isTempting: stages.map(({ moves }, t) => moves.length > 1 && Math.abs(path.changes[t]) > IDLE),
      }
    );
  };
}
