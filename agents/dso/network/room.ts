import { type Box, type OperatingPoint, type Step, stepAround } from './box.js';
import type { Constraints } from './network.js';
import { LEAST_INFLUENCE, TAKEN, trimRoom } from './trim.js';

/** Each round of growth ends at one limit of the network. */
const MOST_ROUNDS = 8;
const MOST_TRIALS = 14;
/** No limit lies further from the safe trade than this many times the VPP's size. */
const MOST_GROWTH = 1000;
/** Growing again with more of the points that broke a limit gains little, and each costs a power flow in every trial. */
const MOST_WATCHED = 12;

/** Grows limits outward, each VPP's in proportion to its size, until they are stopped at the points nearest to `targets`. */
function growUntilStopped(step: Step, sizes: readonly number[], targets: readonly number[][]): Box {
  const { constraints, safe } = step;
  let box: Box = [[...safe.trades], [...safe.trades]];
  const speeds = [sizes.map((size) => -size), [...sizes]];
  const grown = (growth: number): Box =>
    [0, 1].map((side) => box[side].map((edge, i) => edge + growth * speeds[side][i])) as Box;

  const worstIn = (edges: Box): OperatingPoint =>
    targets.map((target) => step.nearest(edges, target)).reduce((a, b) => (b.excess > a.excess ? b : a));

  /** The most growth that the targets allow, to within a few percent, and what stops it. */
  function findGrowth(): { growth: number; stop?: OperatingPoint } {
    let [low, high, stop] = [0, Infinity, undefined as OperatingPoint | undefined];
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
    const { growth, stop } = findGrowth();
    box = grown(TAKEN * growth);
    if (!stop) break;
    const slopes = stop.check && constraints.slopes(stop.check, stop.limit);
    const sides = stop.trades.map((trade, i) => Number(trade > safe.trades[i]));
    const pushes = sides.map((side, i) =>
      stop.trades[i] === safe.trades[i] ? 0 : slopes ? slopes[i] * speeds[side][i] : 1,
    );
    const strongest = pushes.reduce((a, b) => Math.max(a, b));
    sides.forEach((side, i) => {
      if (pushes[i] >= LEAST_INFLUENCE * strongest) speeds[side][i] = 0;
    });
  }
  return box;
}

/**
 * One step's limits around safe trades. They grow until a corner where all trade least or most breaks the network, and are
 * then trimmed wherever a search of the whole box finds another point that does.
 */
export function growRoom(
  constraints: Constraints,
  t: number,
  safe: readonly number[],
  sizes: readonly number[],
): Box {
  const step = stepAround(constraints, t, safe);
  if (!step) return [[...safe], [...safe]];
  const plain = [-Infinity, Infinity].map((side) => safe.map(() => side));
  const { box, targets } = trimRoom(step, sizes, growUntilStopped(step, sizes, plain));
  if (targets.length === 0 || targets.length > MOST_WATCHED) return box;
  // What one VPP lost may be room for another.
  return trimRoom(step, sizes, growUntilStopped(step, sizes, [...plain, ...targets])).box;
}
