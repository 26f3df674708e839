import { clamp } from '../../../../agents/common/numbers.js';
import type { Secant } from './secants.js';

export interface TracePoint {
  price: number;
  supply: number;
}

/** A straight part of the fleet's supply curve, between the outermost points seen on it. */
export interface Piece {
  from: TracePoint;
  to: TracePoint;
}

/** Pieces on one scale of supply, by rising price, and the points that lie on none of them. */
export interface Trace {
  pieces: Piece[];
  strays: TracePoint[];
}

/** How many of the next points are searched for a new piece, and how many strays in a row end a trace. */
const LOOKAHEAD = 12;
const MOST_STRAYS = 24;
/** Without a cap, a very short piece would accept any distant point. */
const MOST_WIDTHS = 10;

export const widthOf = ({ from, to }: Piece): number => to.price - from.price;
export const slopeOf = (piece: Piece): number => (piece.to.supply - piece.from.supply) / widthOf(piece);
export const supplyAt = (piece: Piece, price: number): number =>
  piece.from.supply + slopeOf(piece) * (price - piece.from.price);

/** The further a line is extended, the less sure it is. */
export function liesOn(piece: Piece, { price, supply }: TracePoint, tolerance: number): boolean {
  const widths = clamp((price - piece.to.price) / widthOf(piece), 0, MOST_WIDTHS);
  return Math.abs(supply - supplyAt(piece, price)) <= tolerance * (1 + widths);
}

/** The price at which two pieces meet, if that is between them. */
export function crossingOf(below: Piece, above: Piece, tolerance: number): number | undefined {
  const bend = slopeOf(above) - slopeOf(below);
  const price = above.from.price - (above.from.supply - supplyAt(below, above.from.price)) / bend;
  const slack = (3 * tolerance) / Math.abs(bend);
  return price >= below.to.price - slack && price <= above.from.price + slack ? price : undefined;
}

/** Any two points make a line, and one step can follow a ramp limit of its own. */
function isEvidence(secants: readonly Secant[]): boolean {
  return (
    new Set(secants.map(({ high }) => high)).size > 2 &&
    new Set(secants.flatMap(({ steps }) => steps)).size > 1
  );
}

/** A secant that starts on the known curve gives a new point of it. */
function endOf({ low, high, rise }: Secant, pieces: readonly Piece[]): TracePoint | undefined {
  const known = pieces.findLast(({ from, to }) => from.price <= low && low <= to.price);
  return known && { price: high, supply: supplyAt(known, low) + rise };
}

function endingOn(
  piece: Piece,
  secants: readonly Secant[],
  known: readonly Piece[],
  tolerance: number,
): Secant[] {
  return secants.filter((secant) => {
    const end = endOf(secant, known);
    return end && liesOn(piece, end, tolerance);
  });
}

/** The line from `from` on which most of the secants ahead end. */
function nextPiece(
  from: TracePoint,
  ahead: readonly Secant[],
  known: readonly Piece[],
  tolerance: number,
): Piece | undefined {
  const horizon = ahead[ahead.length - 1].high;
  let best: { piece: Piece; votes: number } | undefined;
  for (const secant of ahead) {
    const to =
      secant.low === from.price
        ? { price: secant.high, supply: from.supply + secant.rise }
        : endOf(secant, known);
    if (!to || to.price <= from.price) continue;
    const piece = { from, to };
    // A secant that starts on the new line can confirm it too.
    const extended = { from, to: { price: horizon, supply: supplyAt(piece, horizon) } };
    const agreeing = endingOn(piece, ahead, [...known, extended], tolerance);
    if (isEvidence(agreeing) && agreeing.length > (best?.votes ?? 0))
      best = { piece, votes: agreeing.length };
  }
  return best?.piece;
}

/** Follows the curve upwards from its first piece, through every secant that starts on the part already known. */
function traceFrom(first: Piece, secants: readonly Secant[], tolerance: number): Trace {
  const { pieces, strays }: Trace = { pieces: [first], strays: [] };
  for (let k = 0, missed = 0; k < secants.length && missed < MOST_STRAYS; k++) {
    const last = pieces[pieces.length - 1];
    const point = secants[k].high > last.to.price && endOf(secants[k], pieces);
    if (!point) continue;
    if (liesOn(last, point, tolerance)) {
      [last.to, missed] = [point, 0];
      continue;
    }
    const ahead = secants.slice(k, k + LOOKAHEAD);
    const goesOn = endingOn(last, ahead, pieces, tolerance).length > 1;
    const piece = goesOn ? undefined : nextPiece(point, ahead, pieces, tolerance);
    if (piece) pieces.push(piece);
    else strays.push(point);
    missed = piece ? 0 : missed + 1;
  }
  return { pieces, strays };
}

/** The stretches of the fleet's supply curve that the secants, sorted by `high`, pin down to within `tolerance`. */
export function traceSupply(secants: readonly Secant[], tolerance: number): Trace[] {
  const traces: Trace[] = [];
  let reached = -Infinity;
  for (const [k, { low, high, rise }] of secants.entries()) {
    if (low < reached) continue;
    const first = { from: { price: low, supply: 0 }, to: { price: high, supply: rise } };
    const ahead = secants.slice(k, k + 2 * LOOKAHEAD);
    const parallel = ahead.filter(
      (other) => Math.abs(other.rise - slopeOf(first) * (other.high - other.low)) <= 2 * tolerance,
    );
    if (!isEvidence(parallel)) continue;
    const trace = traceFrom(first, secants.slice(k), tolerance);
    traces.push(trace);
    reached = trace.pieces[trace.pieces.length - 1].to.price;
  }
  return traces;
}
