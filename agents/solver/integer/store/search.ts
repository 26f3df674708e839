import { type Bounds, changeBounds } from '../../program/highs.js';
import type { Program } from '../../program/program.js';
import type { StoreStep } from '../hints.js';
import type { Incumbent } from '../incumbent.js';
import { type BoundedPoint, type Relaxation, type RelaxedPoint, solveRefined } from '../relaxation.js';
import { type Modes, storeBound } from './bound.js';
import { searchSpans } from './spans.js';

const MAX_PRICINGS = 4;
const PATHS_PER_PRICING = 40;

export function modeBounds(store: readonly StoreStep[], modes: Modes): Bounds[] {
  return store.map(({ isDischarging: column }, t) => ({
    column,
    lower: Number(modes[t] ?? 0),
    upper: Number(modes[t] ?? 1),
  }));
}

function roundTo(modes: Modes, store: readonly StoreStep[], point: BoundedPoint, incumbent: Incumbent): void {
  const values = point.values.slice();
  store.forEach(({ discharge, charge }, t) => {
    values[discharge] = Number(modes[t]);
    values[charge] = 0;
  });
  incumbent.round({ ...point, values });
}

/** Offers the modes that are best at a relaxed point's prices, and returns the bound that they prove. */
export function roundStore(
  program: Program,
  store: readonly StoreStep[],
  point: BoundedPoint,
  incumbent: Incumbent,
): number {
  const found = storeBound(program, store)(point.rowDuals);
  if (!found) return point.bound;
  roundTo(found.modes, store, point, incumbent);
  return Math.max(point.bound, found.bound);
}

/**
 * Takes turns: the relaxation prices what else links the steps, and the store picks its modes at those prices.
 * Returns the best bound on the way, and leaves the relaxation with the program's bounds.
 */
export function searchStore(
  program: Program,
  store: readonly StoreStep[],
  relaxation: Relaxation,
  incumbent: Incumbent,
): number {
  const boundAt = searchSpans(program, storeBound(program, store), incumbent);
  const solveWith = (modes: Modes): RelaxedPoint | undefined => {
    changeBounds(relaxation.model, modeBounds(store, modes));
    return solveRefined(relaxation, incumbent.allowance);
  };
  const tried = new Set<string>();
  let proven = -Infinity;
  let point = solveWith([]);
  while (point && tried.size < MAX_PRICINGS && proven < incumbent.cutoff) {
    const priced = point;
    const found = boundAt(point.rowDuals, PATHS_PER_PRICING, ({ modes }) =>
      roundTo(modes, store, priced, incumbent),
    );
    if (!found) break;
    proven = Math.max(proven, found.bound);
    if (proven >= incumbent.cutoff || tried.has(found.modes.join())) break;
    tried.add(found.modes.join());
    point = solveWith(found.modes);
    if (point) incumbent.round(point);
  }
  changeBounds(relaxation.model, modeBounds(store, []));
  return proven;
}
