import type { Program } from '../../program/program.js';
import type { Incumbent } from '../incumbent.js';
import type { StoreBound, StorePath } from './bound.js';
import { findCeilings, type Span } from './ceiling.js';

/** The share of the allowed gap that a span's width may cost before halving it is in vain. */
const NARROW = 0.2;

interface Box {
  /** One for each ceiling. */
  spans: Span[];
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
 * span of the ceiling it cannot, so this halves the dearest span in the box of the lowest bound. The boxes last from call to call.
 */
export function searchSpans(program: Program, pathAt: StoreBound, incumbent: Incumbent): SpanSearch {
  const { columns } = program;
  const whole = findCeilings(program).map((ceiling): Span => {
    const { lower, upper } = columns[ceiling.column];
    return { ceiling, lower, upper };
  });
  if (whole.length === 0) return (rowDuals) => pathAt(rowDuals);
  const costOf = ({ ceiling, lower, upper }: Span): number => columns[ceiling.column].cost * (upper - lower);
  const boxes: Box[] = [{ spans: whole, bound: -Infinity }];
  return (rowDuals, maxPaths, onPath) => {
    let latest: StorePath | undefined;
    const most = maxPaths * whole.length;
    for (let count = 0; count < most && (!latest || boxes[0].bound < incumbent.cutoff); count++) {
      const box = boxes[0];
      if (box.path && box.rowDuals === rowDuals) {
        const costs = box.spans.map(costOf);
        const k = costs.indexOf(Math.max(...costs));
        if (costs[k] <= NARROW * incumbent.allowance(box.bound)) break;
        onPath?.(box.path);
        const span = box.spans[k];
        const middle = (span.lower + span.upper) / 2;
        boxes.push({ spans: box.spans.with(k, { ...span, lower: middle }), bound: box.bound });
        box.spans = box.spans.with(k, { ...span, upper: middle });
      }
      const path = pathAt(rowDuals, [], box.spans);
      if (!path) break;
      if (path.bound < Infinity) latest = path;
      Object.assign(box, { path, rowDuals, bound: Math.max(box.bound, path.bound) });
      boxes.sort((a, b) => a.bound - b.bound);
    }
    // Whether the program has any solution is not left to the tolerances of curves.
    if (boxes[0].bound === Infinity) return undefined;
    const path = boxes.find((box) => box.rowDuals === rowDuals && box.bound < Infinity)?.path ?? latest;
    return path && { ...path, bound: boxes[0].bound };
  };
}
