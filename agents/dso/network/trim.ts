import { clamp, times } from '../../common/numbers.js';
import { randomStream } from '../../common/random.js';
import type { Box, Point, Step } from './box.js';
import { CAUTION, climb } from './climb.js';

/** Limits take this share of the room that is found, and leave the rest to the VPPs that hardly touch the same limit. */
export const TAKEN = 0.97;
export const LEAST_INFLUENCE = 0.01;
/** So many limits of the network are searched together, because slopes at one point share a factorization. */
const BATCH = 64;
/** A batch that needs more trims than this leaves no room at all. */
const MOST_TRIMS = 200;
const MOST_HALVINGS = 24;
/** In a mesh the plain corners can cancel in a branch, so that its slopes there say little. */
const SCATTERED_PAIRS = 2;

/** Where searches start: the plain corners, the centre, and in a mesh some fixed corners with their opposites. */
function startsIn(step: Step, box: Box, before?: readonly Point[]): Point[] {
  const [least, most] = box;
  const random = randomStream('corners');
  const scattered = times(step.constraints.isPlainRadial ? 0 : SCATTERED_PAIRS, () =>
    least.map(() => (random() < 0.5 ? -Infinity : Infinity)),
  ).flatMap((corner) => [corner, corner.map((side) => -side)]);
  const centre = least.map((edge, i) => (edge + most[i]) / 2);
  return [least, most, centre, ...scattered].map((target, k) =>
    step.nearest(box, target, before?.[k].check ? before[k] : step.safe),
  );
}

/** Whether a limit holds even if every trade has, throughout the box, the worst of its slopes at the starts. */
function isOutOfReach(
  { allowed }: Step,
  [least, most]: Box,
  limit: number,
  starts: readonly Point[],
  slopes: readonly number[][],
): boolean {
  return starts.some(({ trades, check }) => {
    let breach = check?.breaches[limit] ?? Infinity;
    for (let i = 0; i < trades.length && breach <= allowed[limit]; i++) {
      let rise = 0;
      for (const own of slopes) rise = Math.max(rise, own[i] * ((own[i] > 0 ? most[i] : least[i]) - trades[i]));
      breach += CAUTION * rise;
    }
    return breach <= allowed[limit];
  });
}

/** Searches `limits` in turn, and drops those that hold, until a point breaks the network. */
function findBroken(step: Step, box: Box, limits: number[], starts: readonly Point[]): Point | undefined {
  const broken = starts.find(({ excess }) => excess > 0);
  if (broken) return broken;
  const byStart = starts.map(({ check = step.safe.check }) =>
    limits.map((limit) => step.constraints.slopes(check, limit)),
  );
  for (let k = limits.length - 1; k >= 0; limits.pop(), k--) {
    const slopes = byStart.map((own) => own[k]);
    if (isOutOfReach(step, box, limits[k], starts, slopes)) continue;
    const seen = new Set<string>();
    for (const [s, start] of starts.entries()) {
      const found = climb(step, box, limits[k], [start, slopes[s]], seen);
      if (found) return { ...found, limit: found.excess > 0 ? found.limit : limits[k] };
    }
  }
  return undefined;
}

/** Pulls in the edges that lead to a broken point, the furthest for its VPP's size first, until that point is safe. */
function trimmed(step: Step, sizes: readonly number[], box: Box, { trades, check, limit }: Point): Box {
  const { constraints, safe } = step;
  const moves = trades.map((trade, i) => trade - safe.trades[i]);
  // A peak has no slope, so those at both ends of the way to it are added.
  const ends = check ? [check, safe.check].map((end) => constraints.slopes(end, limit)) : undefined;
  const pushes = moves.map((move, i) => (ends ? move * (ends[0][i] + ends[1][i]) : Math.abs(move)));
  const strongest = pushes.reduce((a, b) => Math.max(a, b));
  const isCut = pushes.map((push, i) => moves[i] !== 0 && (strongest <= 0 || push >= LEAST_INFLUENCE * strongest));
  const cutTo = (growth: number): Box =>
    box.map((edges, side) =>
      edges.map((edge, i) =>
        isCut[i] && side === Number(moves[i] > 0)
          ? clamp(edge, safe.trades[i] - growth * sizes[i], safe.trades[i] + growth * sizes[i])
          : edge,
      ),
    ) as Box;
  let low = 0;
  let high = moves.reduce((most, move, i) => Math.max(most, isCut[i] ? Math.abs(move) / sizes[i] : 0), 0);
  let near: Point = safe;
  for (let trial = 0; trial < MOST_HALVINGS && high - low > 0.02 * low; trial++) {
    const growth = (low + high) / 2;
    const point = step.nearest(cutTo(growth), trades, near);
    if (point.excess <= 0) [low, near] = [growth, point];
    else high = growth;
  }
  return cutTo(TAKEN * low);
}

/**
 * Searches the box for each limit of the network, and trims it until none is broken. A box only shrinks, so a limit that
 * held once is not searched again. `targets` are the points that were found, with infinite trades for edges.
 */
export function trimRoom(step: Step, sizes: readonly number[], grown: Box): { box: Box; targets: number[][] } {
  const { breaches } = step.safe.check;
  const limits = times(breaches.length, (limit) => limit).filter((limit) => breaches[limit] > -Infinity);
  const targets: number[][] = [];
  let [box, starts] = [grown, startsIn(step, grown)];
  while (limits.length > 0) {
    const batch = limits.splice(-BATCH);
    for (let trims = 0, broken; (broken = findBroken(step, box, batch, starts)); trims++) {
      if (trims === MOST_TRIMS) return { box: [[...step.safe.trades], [...step.safe.trades]], targets };
      const [least, most] = box;
      targets.push(broken.trades.map((at, i) => (at === most[i] ? Infinity : at === least[i] ? -Infinity : at)));
      box = trimmed(step, sizes, box, broken);
      starts = startsIn(step, box, starts);
    }
  }
  return { box, targets };
}
