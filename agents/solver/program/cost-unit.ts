// The unit of cost sets the solver's tolerances, and the floor of a relative gap.
import { workspace } from './workspace.js';

/** Costs below this share of the largest, leaving out those that may dominate, are no guide to a typical one. */
const NEGLIGIBLE = 1e-7;
/** A unit this many times all that a solution pays or could earn in a column is too coarse to have found it. */
const OUT_OF_PROPORTION = 1e3;

/** Per original column: its unit, or 0 and its value if it is fixed. No cost changes these. */
export interface Layout {
  units: ArrayLike<number>;
  fixedValues: ArrayLike<number>;
  /** The columns that may dominate, in ascending order. */
  dominant: ArrayLike<number>;
}

const vectors = workspace(Float64Array, 'sizes');

/** The nearest, by ratio. Powers of two scale without rounding. */
export function powerOfTwo(size: number): number {
  let power = 1;
  while (size > power * Math.SQRT2) power *= 2;
  while (size > 0 && size < power * Math.SQRT1_2) power /= 2;
  return power;
}

/** The median, because one prohibitive price must not push all other costs below the solver's tolerances. */
export function typicalCost(
  { units, dominant }: Layout,
  cost: ArrayLike<number>,
  quadratic: ArrayLike<number>,
): number {
  const { sizes } = vectors(units.length);
  let count = 0;
  let largest = 0;
  for (let j = 0, d = 0; j < units.length; j++) {
    sizes[count] = Math.abs(cost[j] * units[j]) + quadratic[j] * units[j] * units[j];
    if (d < dominant.length && dominant[d] === j) d++;
    else largest = Math.max(largest, sizes[count]);
    if (sizes[count] > 0) count++;
  }
  if (count === 0) return 1;
  sizes.subarray(0, count).sort();
  const firstRelevant = sizes.findIndex((size) => size > largest * NEGLIGIBLE);
  return powerOfTwo(sizes[(firstRelevant + count) >> 1]);
}

/** The typical cost of all columns but those `leftOut`, or 1 if none of them costs anything. */
export function typicalCostWithout(
  layout: Layout,
  cost: ArrayLike<number>,
  quadratic: ArrayLike<number>,
  leftOut: readonly number[],
): number {
  const units = Float64Array.from(layout.units);
  for (const j of leftOut) units[j] = 0;
  return typicalCost({ units, fixedValues: layout.fixedValues, dominant: layout.dominant }, cost, quadratic);
}

/**
 * The columns whose costs have set `costUnit` although `values` avoid them, such as at a price that stands for "never".
 * The costs alone cannot tell this from a program in which the small ones are noise.
 */
export function findProhibitive(
  layout: Layout,
  cost: ArrayLike<number>,
  quadratic: ArrayLike<number>,
  costUnit: number,
  values: readonly number[],
): number[] | undefined {
  const { units } = layout;
  const costAt = (j: number, x: number): number => Math.abs(cost[j] * x) + quadratic[j] * x * x;
  let limit = 0;
  for (let j = 0; j < units.length && limit < costUnit; j++)
    if (units[j] > 0)
      limit = Math.max(limit, OUT_OF_PROPORTION * Math.max(costAt(j, values[j]), -cost[j] * units[j]));
  if (limit >= costUnit) return undefined;
  const sizes = Array.from(units, (unit, j) => costAt(j, unit));
  if (!sizes.some((size) => size > 0 && size <= limit)) return undefined;
  const dear = sizes.flatMap((size, j) => (size > limit ? [j] : []));
  return OUT_OF_PROPORTION * typicalCostWithout(layout, cost, quadratic, dear) < costUnit ? dear : undefined;
}
