import type { Program } from '../../program/program.js';
import type { Incumbent } from '../incumbent.js';
import type { StoreBound, StorePath } from './bound.js';
import { findCeiling, type Span } from './ceiling.js';

/** The share of the allowed gap that a span's width may cost before halving it is in vain. */
const NARROW = 0.2;

interface Bounded extends Span {
  bound: number;
  path?: StorePath;
  /** The multipliers that gave the path. */
  rowDuals?: ArrayLike<number>;
}

/** Gives the most promising path, with a bound on all. It tells `onPath` of those on the way. */
export type SpanSearch = (
  rowDuals: ArrayLike<number>,
  maxPaths: number,
  onPath?: (path: StorePath) => void,
) => StorePath | undefined;

/**
 * Priced caps let a store gain by charging above a ceiling in one step and staying below it in another. Within a narrow
 * span of the ceiling it cannot, so this halves the span of the lowest bound, and keeps the spans from call to call.
 */
export function searchSpans(program: Program, pathAt: StoreBound, incumbent: Incumbent): SpanSearch {
  const ceiling = findCeiling(program);
  if (!ceiling) return (rowDuals) => pathAt(rowDuals);
  const { lower, upper, cost } = program.columns[ceiling.column];
  const spans: Bounded[] = [{ ceiling, lower, upper, bound: -Infinity }];
  return (rowDuals, maxPaths, onPath) => {
    let latest: StorePath | undefined;
    for (let count = 0; count < maxPaths && (!latest || spans[0].bound < incumbent.cutoff); count++) {
      const span = spans[0];
      if (span.path && span.rowDuals === rowDuals) {
        if (cost * (span.upper - span.lower) <= NARROW * incumbent.allowance(span.bound)) break;
        onPath?.(span.path);
        const middle = (span.lower + span.upper) / 2;
        spans.push({ ceiling, lower: middle, upper: span.upper, bound: span.bound });
        span.upper = middle;
      }
      const path = pathAt(rowDuals, [], span);
      if (!path) break;
      if (path.bound < Infinity) latest = path;
      Object.assign(span, { path, rowDuals, bound: Math.max(span.bound, path.bound) });
      spans.sort((a, b) => a.bound - b.bound);
    }
    // Whether the program has any solution is not left to the tolerances of curves.
    if (spans[0].bound === Infinity) return undefined;
    const path = spans.find((span) => span.rowDuals === rowDuals && span.bound < Infinity)?.path ?? latest;
    return path && { ...path, bound: spans[0].bound };
  };
}
