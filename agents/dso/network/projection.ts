import { dot, square, sum, zeros } from '../../common/numbers.js';
import type { Approach } from './approach.js';
import type { Check, Constraints } from './network.js';

const MOST_PASSES = 12;
/** Limits that are taken up in one pass. Neighbouring buses break theirs together, so the worst few stand for all. */
const MOST_NEW_LIMITS = 12;
const MOST_SWEEPS = 60;
/** Below this slope per MW, no VPP reaches a limit. */
const LEAST_SLOPE = 1e-7;

/** One step's search for the safe trades nearest to wanted ones. It remembers the limits that bound it last. */
export interface Projection {
  /** Minimizes `Σ (trade − wanted)²/give` with every breach at most `−margin`, or comes as near as it can. */
  project(wanted: readonly number[], margin: number): number[];
}

interface Plane {
  limit: number;
  slopes: number[];
  /** The breach at trades of zero. */
  offset: number;
  curvature: number;
}

/** `give` is how readily each VPP's trade moves. */
export function createProjection(
  constraints: Constraints,
  step: number,
  give: readonly number[],
  approach: Approach,
): Projection {
  const forces = new Map<number, number>();
  const unreachable = new Set<number>();
  let trades = zeros(give.length);
  let check = constraints.check(step, trades);
  let isCutShort = false;

  /** Hildreth's method on the limits as planes. */
  function solvePlanes(planes: readonly Plane[], wanted: readonly number[], margin: number): number[] {
    const point = [...wanted];
    const push = ({ slopes }: Plane, force: number): void =>
      slopes.forEach((slope, i) => (point[i] -= force * give[i] * slope));
    for (const plane of planes) push(plane, forces.get(plane.limit) ?? 0);
    for (let sweep = 0, moved = Infinity; sweep < MOST_SWEEPS && moved > margin / 100; sweep++) {
      moved = 0;
      for (const plane of planes) {
        const force = forces.get(plane.limit) ?? 0;
        const change = Math.max(-force, (plane.offset + dot(plane.slopes, point) + margin) / plane.curvature);
        if (change === 0) continue;
        push(plane, change);
        forces.set(plane.limit, force + change);
        moved = Math.max(moved, Math.abs(change) * plane.curvature);
      }
    }
    return point;
  }

  function planesAt(here: Check, margin: number): Plane[] {
    const planeOf = (limit: number): Plane[] => {
      const slopes = constraints.slopes(here, limit);
      if (slopes.every((slope) => Math.abs(slope) < LEAST_SLOPE)) return [];
      const curvature = sum(slopes.map((slope, i) => give[i] * square(slope)));
      return [{ limit, slopes, offset: here.breaches[limit] - dot(slopes, trades), curvature }];
    };
    for (const [limit, force] of forces) if (force === 0) forces.delete(limit);
    const broken: number[] = [];
    here.breaches.forEach((breach, limit) => {
      if (breach > -0.9 * margin && !forces.has(limit) && !unreachable.has(limit)) broken.push(limit);
    });
    const planes = [...forces.keys()].flatMap(planeOf);
    const known = planes.length;
    for (const limit of broken.sort((a, b) => here.breaches[b] - here.breaches[a])) {
      if (planes.length - known === MOST_NEW_LIMITS) break;
      const [plane] = planeOf(limit);
      if (plane) planes.push(plane);
      else unreachable.add(limit);
    }
    return planes;
  }

  /** Moves toward `target`, or as far as the power flow has a solution, and never beyond a voltage's peak. */
  function moveTo(target: readonly number[]): void {
    for (let share = 1; share > 0.01; share /= 2) {
      const point = trades.map((trade, i) => trade + share * (target[i] - trade));
      const next = constraints.check(step, point, check);
      if (!next) continue;
      const peak = approach.findPeak(point, next);
      trades = peak ? approach.stopShort(point, peak.share) : point;
      check = peak ? constraints.check(step, trades) : next;
      isCutShort = peak !== undefined;
      return;
    }
  }

  const isSettled = ({ breaches }: Check, margin: number): boolean =>
    breaches.every((breach, limit) =>
      forces.get(limit)
        ? Math.abs(breach + margin) < margin / 4
        : breach < -0.75 * margin || unreachable.has(limit),
    );

  return {
    project(wanted, margin) {
      for (let pass = 0; pass < MOST_PASSES; pass++) {
        moveTo(check ? solvePlanes(planesAt(check, margin), wanted, margin) : wanted);
        if (!check || (!isCutShort && isSettled(check, margin))) break;
      }
      return check ? trades : [...wanted];
    },
  };
}
