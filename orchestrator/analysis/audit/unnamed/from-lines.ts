import { isNear } from '../agreement.js';
import type { Unnamed } from '../record.js';
import type { Round } from '../seen-totals.js';
import { curvesOf } from './lines.js';
import { loneSlopes, weighLines } from './slopes.js';
import { repeatedStarts, SAME_SLOPE } from './starts.js';
import type { Piece } from './trace.js';

export type TurbineFinds = Required<Pick<Unnamed, 'turbines' | 'quadraticCosts'>>;

/** What the curve pooled over all steps has already shown. */
export interface Traced {
  turbines: Unnamed['turbines'];
  pieces: readonly Piece[];
}

/** Adds the turbines that show in the lines within single steps, whatever the tariffs. `tolerance` is one total's, in MW. */
export function turbinesFromLines(
  rounds: readonly Round[],
  fleetSize: number,
  tolerance: number,
  traced: Traced = { turbines: [], pieces: [] },
): TurbineFinds {
  const evidence = weighLines(curvesOf(rounds, tolerance), tolerance);
  const further = repeatedStarts(evidence, traced.pieces, fleetSize, tolerance)
    .map(({ slope, price }) => ({ quadraticCost: 1 / (2 * slope), linearCost: price }))
    .filter(
      ({ quadraticCost }) =>
        !traced.turbines.some((other) => isNear(quadraticCost, other.quadraticCost, SAME_SLOPE)),
    );
  const turbines = [...traced.turbines, ...further].sort((a, b) => a.linearCost - b.linearCost);
  const known = turbines.map(({ quadraticCost }) => 1 / (2 * quadraticCost));
  return { turbines, quadraticCosts: loneSlopes(evidence, known).map((slope) => 1 / (2 * slope)) };
}
