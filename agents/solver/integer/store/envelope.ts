import { clip, type Curve, endOf, onPiece, startOf } from './curve.js';

/** A curve is dropped where it undercuts another by no more than this. */
export const COST_TOLERANCE = 1e-10;
/** Knots this close together differ by rounding alone. */
const SLIVER = 1e-12;

/** A quadratic piece by its three Bézier coefficients. Where each is below another piece's, so is the whole piece. */
interface Piece {
  owner: number;
  left: number;
  middle: number;
  right: number;
}

function covers(a: Piece, b: Piece): boolean {
  return Math.max(a.left - b.left, a.middle - b.middle, a.right - b.right) <= COST_TOLERANCE;
}

/** Cuts each curve down to the stretch in which it may be the lowest of all, if there is one. */
export function trimToEnvelope(curves: readonly Curve[]): (Curve | undefined)[] {
  const edges = Float64Array.from(curves.flatMap((curve) => curve.map(({ x }) => x))).sort();
  const next = new Int32Array(curves.length);
  const from = new Float64Array(curves.length).fill(Infinity);
  const to = new Float64Array(curves.length);
  for (let e = 1; e < edges.length; e++) {
    const [lower, upper] = [edges[e - 1], edges[e]];
    if (upper - lower <= SLIVER) continue;
    let lowest: Piece[] = [];
    curves.forEach((curve, owner) => {
      if (startOf(curve) > lower || endOf(curve) < upper) return;
      while (curve[next[owner]].x < upper) next[owner]++;
      const { cost: left, slope } = onPiece(curve, next[owner], lower);
      const right = onPiece(curve, next[owner], upper).cost;
      const piece = { owner, left, middle: left + (slope * (upper - lower)) / 2, right };
      if (!lowest.some((other) => covers(other, piece)))
        lowest = [...lowest.filter((other) => !covers(piece, other)), piece];
    });
    for (const { owner } of lowest) {
      from[owner] = Math.min(from[owner], lower);
      to[owner] = upper;
    }
  }
  return curves.map((curve, k) => {
    if (endOf(curve) - startOf(curve) <= SLIVER) return curve;
    return from[k] < Infinity ? clip(curve, from[k], to[k]) : undefined;
  });
}
