import { clamp } from '../../../common/numbers.js';
import { clip, convolve, type Curve, endOf, flat, startOf } from './curve.js';
import { COST_TOLERANCE, trimToEnvelope } from './envelope.js';

const MAX_PATHS = 2000;

/** One step of a store: the cost of a change of its level by each way to move, and the band of the level after it. */
export interface Stage {
  moves: Curve[];
  lower: number;
  upper: number;
}

/** One move in each step so far, and the least cost of each level that they reach. */
interface Path {
  curve: Curve;
  previous?: Path;
}

/**
 * Dynamic programming over a level that starts at zero. The levels are not put on a grid, so the result is exact:
 * no sequence of `changes` costs less than `bound`. Gives nothing if too many stay in the running.
 */
export function cheapestPath(stages: readonly Stage[]): { bound: number; changes: number[] } | undefined {
  let paths: Path[] = [{ curve: flat(0, 0) }];
  let dropped = 0;
  for (const { moves, lower, upper } of stages) {
    const longer = paths.flatMap((previous) =>
      moves.flatMap((move) => {
        const curve = clip(convolve(previous.curve, move), lower, upper);
        return curve ? [{ curve, previous }] : [];
      }),
    );
    dropped += longer.length * COST_TOLERANCE;
    paths = trimToEnvelope(longer.map(({ curve }) => curve)).flatMap((curve, k) =>
      curve ? [{ curve, previous: longer[k].previous }] : [],
    );
    if (paths.length === 0) return { bound: Infinity, changes: [] };
    if (paths.length > MAX_PATHS) return undefined;
  }

  // The last band is a single level.
  let path = paths.reduce((best, other) => (other.curve[0].cost < best.curve[0].cost ? other : best));
  const { x: end, cost } = path.curve[0];
  const changes: number[] = [];
  for (let level = end; path.previous; path = path.previous) {
    const reached = clamp(level, startOf(path.curve), endOf(path.curve));
    const change = clip(path.curve, reached, reached)?.[0].part ?? 0;
    changes.push(change);
    level -= change;
  }
  return { bound: cost - dropped, changes: changes.reverse() };
}
