import type { Unnamed } from '../record.js';
import type { SeenTotals } from '../seen-totals.js';
import { type TurbineFinds, turbinesFromLines } from './from-lines.js';
import { pooledSecants, type Secant } from './secants.js';
import { crossingOf, type Piece, slopeOf, supplyAt, type Trace, traceSupply, widthOf } from './trace.js';

export type Finds = TurbineFinds & Pick<Unnamed, 'interruptibles'>;

/** A find is right within this share of the truth. What the totals show less sharply is not claimed. */
export const PRECISION = 0.01;
/** In MW: each reply is rounded to a watt, and a point of the curve rests on several totals. */
const ROUNDING = 3e-6;

const neighbours = (pieces: readonly Piece[]): [Piece, Piece][] =>
  pieces.slice(1).map((above, k) => [pieces[k], above]);

const slopeError = (below: Piece, above: Piece, tolerance: number): number =>
  tolerance / widthOf(below) + tolerance / widthOf(above);

/** A turbine starts at the price `linearCost`, and steepens the curve by 1 / (2·quadraticCost). */
function turbinesOn({ pieces, strays }: Trace, tolerance: number): Finds['turbines'] {
  return neighbours(pieces).flatMap(([below, above]) => {
    const bend = slopeOf(above) - slopeOf(below);
    if (PRECISION * bend <= slopeError(below, above, tolerance)) return [];
    const kink = crossingOf(below, above, tolerance);
    if (kink === undefined) return [];
    // A point that cuts the corner means two kinks, too close to tell apart.
    const chord = { from: below.to, to: above.from };
    const isRounded = strays.some(
      ({ price, supply }) =>
        supply < supplyAt(chord, price) && supply > Math.max(supplyAt(below, price), supplyAt(above, price)),
    );
    return isRounded ? [] : [{ quadraticCost: 1 / (2 * bend), linearCost: kink }];
  });
}

/** An interruptible load lifts the curve at its price, in every step, and leaves the slope as it was. */
function jumpsBetween(
  pieces: readonly Piece[],
  secants: readonly Secant[],
  tolerance: number,
): Finds['interruptibles'] {
  return neighbours(pieces).flatMap(([below, above]) => {
    const [atLeast, atMost, slope] = [below.to.price, above.from.price, slopeOf(below)];
    const price = (atLeast + atMost) / 2;
    if (atMost - atLeast > 2 * PRECISION * atLeast) return [];
    if (Math.abs(slopeOf(above) - slope) > slopeError(below, above, tolerance)) return [];
    const across = secants.filter(({ low, high }) => low <= atLeast && high >= atMost);
    const isLifted = ({ low, high, rise }: Secant): boolean =>
      PRECISION * (rise - slope * (high - low)) > tolerance;
    return across.length > 1 && across.every(isLifted) ? [{ price, atLeast, atMost }] : [];
  });
}

/**
 * Single devices that show in the totals, though not whose they are. Tariffs that differ by a constant give one curve
 * for all steps, even from a few points each. Other tariffs give lines within a step.
 */
export function separateDevices({ rounds, noise }: SeenTotals, fleetSize: number): Finds {
  const tolerance = ROUNDING * Math.sqrt(fleetSize) + 6 * noise;
  const secants = pooledSecants(rounds, tolerance);
  const traces = traceSupply(secants, tolerance);
  const pieces = traces.flatMap((trace) => trace.pieces);
  const turbines = traces.flatMap((trace) => turbinesOn(trace, tolerance));
  return {
    // A point of a line is a single total, so it is surer than one of the pooled curve.
    ...turbinesFromLines(rounds, fleetSize, tolerance / 2, { turbines, pieces }),
    interruptibles: jumpsBetween(pieces, secants, tolerance),
  };
}
