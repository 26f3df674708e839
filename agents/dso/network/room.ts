import { sum } from '../../common/numbers.js';
import { BREACH_TOLERANCE, type Check, type Constraints } from './network.js';

/** Each round of growth ends at one limit of the network. */
const MOST_ROUNDS = 8;
const MOST_TRIALS = 14;
/** A round takes this share of the room that it finds, and leaves the rest to the VPPs that hardly touch its limit. */
const TAKEN = 0.97;
const LEAST_INFLUENCE = 0.01;
/** No limit lies further from the safe trade than this many times the VPP's size. */
const MOST_GROWTH = 1000;
/** On a radial feeder, a branch this far below its rating in both plain corners is safe in the mixed ones. */
const NEAR_RATING = -0.025;
const MOST_SUSPECTS = 8;

/** A corner of the VPPs' limits: for each VPP, 1 at its greatest trade and 0 at its least. */
interface Corner {
  sides: number[];
  check?: Check;
  /** The trades that `check` belongs to. */
  key?: number[];
}

/** One step's least and greatest trades, by VPP. */
export type Box = [least: number[], most: number[]];

/**
 * Grows limits outward from safe trades, each VPP's in proportion to its size, until the network stops them. The corners
 * where all trade least or most are checked by power flow, and so is any other corner to which a limit's slopes point.
 */
export function growRoom(
  constraints: Constraints,
  step: number,
  safe: readonly number[],
  sizes: readonly number[],
): Box {
  let box: Box = [[...safe], [...safe]];
  const start = constraints.check(step, safe);
  if (!start) return box;
  // A limit that the start already breaks must get no worse.
  const allowed = start.breaches.map((breach) => (breach > 0 ? breach + BREACH_TOLERANCE : 0));
  const speeds = [sizes.map((size) => -size), [...sizes]];
  const corners: Corner[] = [0, 1].map((side) => ({ sides: safe.map(() => side), check: start }));
  const grown = (growth: number): Box =>
    [0, 1].map((side) => box[side].map((edge, i) => edge + growth * speeds[side][i])) as Box;
  const tradesAt = ({ sides }: Corner, edges: Box): number[] => sides.map((side, i) => edges[side][i]);

  function worstAt(corner: Corner, edges: Box): { excess: number; limit: number; corner: Corner } {
    const trades = tradesAt(corner, edges);
    const check = corner.key?.every((trade, i) => trade === trades[i])
      ? corner.check
      : constraints.check(step, trades, corner.check);
    if (!check) return { excess: Infinity, limit: -1, corner };
    Object.assign(corner, { check, key: trades });
    let [excess, limit] = [-Infinity, -1];
    check.breaches.forEach((breach, k) => {
      if (breach - allowed[k] > excess) [excess, limit] = [breach - allowed[k], k];
    });
    return { excess, limit, corner };
  }

  const worstIn = (edges: Box): ReturnType<typeof worstAt> =>
    corners.map((corner) => worstAt(corner, edges)).reduce((a, b) => (b.excess > a.excess ? b : a));

  /** A broken corner that is not yet watched, if the slopes at the watched ones lead to any. */
  function findBrokenCorner(edges: Box): Corner | undefined {
    const suspects: (Corner & { expected: number })[] = [];
    for (const corner of corners) {
      worstAt(corner, edges);
      const [{ check = start }, trades] = [corner, tradesAt(corner, edges)];
      check?.breaches.forEach((breach, limit) => {
        if (
          constraints.isPlainRadial
            ? limit < constraints.firstRating || breach < NEAR_RATING
            : breach === -Infinity
        )
          return;
        const slopes = constraints.slopes(check, limit);
        const sides = slopes.map((slope, i) => (slope === 0 ? corner.sides[i] : Number(slope > 0)));
        const rise = sum(slopes.map((slope, i) => slope * (edges[sides[i]][i] - trades[i])));
        // The slopes are only tangents, so the rise is doubled.
        const expected = breach + 2 * rise - allowed[limit];
        if (rise > 0 && expected > 0) suspects.push({ sides, check, expected });
      });
    }
    const seen = new Set(corners.map(({ sides }) => sides.join('')));
    const distinct = suspects
      .sort((a, b) => b.expected - a.expected)
      .filter(({ sides }) => !seen.has(sides.join('')) && seen.add(sides.join('')));
    return distinct
      .slice(0, constraints.isPlainRadial ? MOST_SUSPECTS : undefined)
      .find((corner) => worstAt(corner, edges).excess > 0);
  }

  /** The most growth that the watched corners allow, to within a few percent, and what stops it. */
  function findGrowth(): { growth: number; stop?: ReturnType<typeof worstAt> } {
    let [low, high, stop] = [0, Infinity, undefined as ReturnType<typeof worstAt> | undefined];
    for (let trial = 0; trial < MOST_TRIALS && low < MOST_GROWTH && high - low > 0.02 * low; trial++) {
      const growth =
        high === Infinity
          ? Math.min(MOST_GROWTH, 10 * low || 1)
          : low > 0
            ? Math.sqrt(low * high)
            : high / 10;
      const worst = worstIn(grown(growth));
      if (worst.excess <= 0) low = growth;
      else [high, stop] = [growth, worst];
    }
    return { growth: low, stop };
  }

  for (let round = 0; round < MOST_ROUNDS && speeds.flat().some(Boolean); round++) {
    let { growth, stop } = findGrowth();
    for (
      let broken;
      growth > 0 && (broken = findBrokenCorner(grown(TAKEN * growth)));
      { growth, stop } = findGrowth()
    )
      corners.push(broken);
    box = grown(TAKEN * growth);
    if (!stop) break;
    const { corner, limit } = stop;
    const slopes = corner.check && limit >= 0 ? constraints.slopes(corner.check, limit) : undefined;
    const pushes = corner.sides.map((side, i) => (slopes ? slopes[i] * speeds[side][i] : 1));
    const strongest = pushes.reduce((a, b) => Math.max(a, b));
    corner.sides.forEach((side, i) => {
      if (pushes[i] >= LEAST_INFLUENCE * strongest) speeds[side][i] = 0;
    });
  }
  return box;
}
