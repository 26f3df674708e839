import { type Bounds, changeBounds } from '../../program/highs.js';
import type { Program } from '../../program/program.js';
import type { Incumbent } from '../incumbent.js';
import { type BoundedPoint, type Relaxation, type RelaxedPoint, solveRefined } from '../relaxation.js';
import { type Modes, storeBound } from './bound.js';
import type { StoreStep } from '../hints.js';

const MAX_PRICINGS = 4;

export function modeBounds(store: readonly StoreStep[], modes: Modes): Bounds[] {
  return store.map(({ isDischarging: column }, t) => ({
    column,
    lower: Number(modes[t] ?? 0),
    upper: Number(modes[t] ?? 1),
  }));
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
  const values = point.values.slice();
  store.forEach(({ discharge, charge }, t) => {
    values[discharge] = Number(found.modes[t]);
    values[charge] = 0;
  });
  incumbent.round({ ...point, values });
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
  const boundAt = storeBound(program, store);
  const solveWith = (modes: Modes): RelaxedPoint | undefined => {
    changeBounds(relaxation.model, modeBounds(store, modes));
    return solveRefined(relaxation, incumbent.allowance);
  };
  const tried = new Set<string>();
  let proven = -Infinity;
  let point = solveWith([]);
  while (point && tried.size < MAX_PRICINGS && proven < incumbent.cutoff) {
    const found = boundAt(point.rowDuals);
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
