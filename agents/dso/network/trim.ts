import { clamp, sum, times } from '../../common/numbers.js';
import { randomStream } from '../../common/random.js';
import { greatestPassing } from './bisection.js';
import type { Box, OperatingPoint, Step } from './box.js';
import { CAUTION, findBroken, type Suspect } from './climb.js';
import { BREACH_TOLERANCE } from './network.js';

/** Limits take this share of the room that is found, and leave the rest to the VPPs that hardly touch the same limit. */
export const TAKEN = 0.97;
export const LEAST_INFLUENCE = 0.01;
/** So many limits of the network are searched together, because slopes at one point share a factorization. */
const BATCH = 64;
/** A limit that needs this many trims leaves no room at all. */
const MOST_TRIMS = 100;
/** Of a breach, in per unit of voltage. */
const NEAR_LIMIT = 2e-3;
/** A cut goes this much further than it must, so that it also clears the neighbouring buses. */
const [OVERCUT, SPARE] = [1.05, BREACH_TOLERANCE / 2];
/** In a mesh the plain corners can cancel in a branch, so that its slopes there say little. */
const SCATTERED_PAIRS = 2;

/** Where searches start: the centre, the plain corners, and in a mesh some fixed corners with their opposites. */
function startsIn(step: Step, box: Box): OperatingPoint[] {
  const [least, most] = box;
  const random = randomStream('corners');
  const scattered = times(step.constraints.isPlainRadial ? 0 : SCATTERED_PAIRS, () =>
    least.map(() => (random() < 0.5 ? -Infinity : Infinity)),
  ).flatMap((corner) => [corner, corner.map((side) => -side)]);
  const centre = least.map((edge, i) => (edge + most[i]) / 2);
  return [centre, least, most, ...scattered].map((target) => step.nearest(box, target));
}

/** Whether a limit holds even if every trade has, throughout the box, the worst of its slopes at the starts. */
function isOutOfReach(
  { allowed }: Step,
  [least, most]: Box,
  limit: number,
  starts: readonly OperatingPoint[],
  slopes: readonly number[][],
): boolean {
  return starts.some(({ trades, check }) => {
    let breach = check?.breaches[limit] ?? Infinity;
    for (let i = 0; i < trades.length && breach <= allowed[limit]; i++) {
      let rise = 0;
      for (const own of slopes)
        rise = Math.max(rise, own[i] * ((own[i] > 0 ? most[i] : least[i]) - trades[i]));
      breach += CAUTION * rise;
    }
    return breach <= allowed[limit];
  });
}

/** Those of `limits` that are not out of reach. */
function suspectsAmong(
  step: Step,
  box: Box,
  limits: readonly number[],
  starts: readonly OperatingPoint[],
): Suspect[] {
  const slopesAt = ({ check = step.safe.check }: OperatingPoint, some: readonly number[]): number[][] =>
    some.map((limit) => step.constraints.slopes(check, limit));
  // The centre's slopes lie between those of the corners.
  const [centre, ...corners] = starts;
  const byCorner = corners.map((corner) => slopesAt(corner, limits));
  const suspects = limits
    .map((limit, k) => ({ limit, slopes: byCorner.map((own) => own[k]) }))
    .filter(({ limit, slopes }) => !isOutOfReach(step, box, limit, starts, slopes));
  return suspects.map(({ limit, slopes }) => ({ limit, slopes: [...slopesAt(centre, [limit]), ...slopes] }));
}

/** Pulls in the edges that lead to a broken point, the furthest for its VPP's size first, until that point is safe. */
function trimmed(step: Step, sizes: readonly number[], box: Box, broken: OperatingPoint): Box {
  const { constraints, safe } = step;
  const { trades, check, limit, excess } = broken;
  const moves = trades.map((trade, i) => trade - safe.trades[i]);
  const growths = moves.map((move, i) => Math.abs(move) / sizes[i]);
  // A peak has no slope, so those at both ends of the way to it are averaged.
  const ends = check && [check, safe.check].map((end) => constraints.slopes(end, limit));
  const pushes = ends ? moves.map((move, i) => (move * (ends[0][i] + ends[1][i])) / 2) : growths;
  const strongest = pushes.reduce((a, b) => Math.max(a, b));
  const cut = times(moves.length, (i) => i).filter(
    (i) => moves[i] !== 0 && (strongest <= 0 || pushes[i] >= LEAST_INFLUENCE * strongest),
  );
  const furthest = cut.reduce((most, i) => Math.max(most, growths[i]), 0);
  function cutTo(growth: number): Box {
    const edges: Box = [[...box[0]], [...box[1]]];
    for (const i of cut) {
      const own = edges[Number(moves[i] > 0)];
      own[i] = clamp(own[i], safe.trades[i] - growth * sizes[i], safe.trades[i] + growth * sizes[i]);
    }
    return edges;
  }
  // Near the limit the slopes tell how far to cut, which saves most power flows. The search goes on in what is left.
  const reliefAt = (growth: number): number =>
    sum(cut.map((i) => pushes[i] * Math.max(0, 1 - growth / growths[i])));
  const isSafeAt =
    excess < NEAR_LIMIT
      ? (growth: number): boolean => reliefAt(growth) >= OVERCUT * excess + SPARE
      : (growth: number): boolean => step.nearest(cutTo(growth), trades).excess <= 0;
  return cutTo(TAKEN * greatestPassing(furthest, isSafeAt, 0.02));
}

/**
 * Searches the box for each limit of the network, and trims it until none is broken. A box only shrinks, so a limit that
 * held once is not searched again. `targets` are the points that were found, with infinite trades for edges.
 */
export function trimRoom(
  step: Step,
  sizes: readonly number[],
  grown: Box,
): { box: Box; targets: number[][] } {
  const { breaches } = step.safe.check;
  const limits = times(breaches.length, (limit) => limit).filter((limit) => breaches[limit] > -Infinity);
  const targets: number[][] = [];
  let [box, starts] = [grown, startsIn(step, grown)];

  function trimWhile(find: () => OperatingPoint | undefined): void {
    for (let trims = 1, broken; (broken = find()); trims++) {
      const [least, most] = box;
      targets.push(
        broken.trades.map((at, i) => (at === most[i] ? Infinity : at === least[i] ? -Infinity : at)),
      );
      if (trims < MOST_TRIMS) box = trimmed(step, sizes, box, broken);
      else box = [[...step.safe.trades], [...step.safe.trades]];
      if (trims > MOST_TRIMS) return;
    }
  }
  const findBrokenStart = (): OperatingPoint | undefined =>
    (starts = startsIn(step, box)).find(({ excess }) => excess > 0);

  while (limits.length > 0) {
    trimWhile(findBrokenStart);
    for (const suspect of suspectsAmong(step, box, limits.splice(-BATCH), starts))
      trimWhile(() => findBroken(step, box, suspect));
  }
  return { box, targets };
}
