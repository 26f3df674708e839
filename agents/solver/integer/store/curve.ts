import { clamp } from '../../../common/numbers.js';

export interface Knot {
  x: number;
  slope: number;
  cost: number;
  /** In a convolution: how much of `x` the second curve takes. */
  part: number;
}

/** A convex function of quadratic pieces. From knot to knot its slope runs linearly, or jumps where `x` stays. */
export type Curve = readonly Knot[];

/** A curve that misses a range by no more than this still touches it. */
const REACH_TOLERANCE = 1e-9;

export function startOf(curve: Curve): number {
  return curve[0].x;
}

export function endOf(curve: Curve): number {
  return curve[curve.length - 1].x;
}

export function flat(lower: number, upper: number): Curve {
  return [lower, upper].map((x) => ({ x, slope: 0, cost: 0, part: 0 }));
}

/** Adds `linear·x + quadratic·x²`. */
export function withCost(curve: Curve, linear: number, quadratic: number): Curve {
  return curve.map(({ x, slope, cost, part }) => ({
    x,
    slope: slope + linear + 2 * quadratic * x,
    cost: cost + (linear + quadratic * x) * x,
    part,
  }));
}

/** The same costs as a function of `factor·x + shift`. */
export function stretch(curve: Curve, factor: number, shift: number = 0): Curve {
  const knots = curve.map(({ x, slope, cost, part }) => ({
    x: factor * x + shift,
    slope: slope / factor,
    cost,
    part,
  }));
  return factor < 0 ? knots.reverse() : knots;
}

function between(from: Knot, to: Knot, share: number): Knot {
  const width = share * (to.x - from.x);
  const slope = from.slope + share * (to.slope - from.slope);
  return {
    x: from.x + width,
    slope,
    cost: from.cost + (width * (from.slope + slope)) / 2,
    part: from.part + share * (to.part - from.part),
  };
}

/** The point at `x` on the piece that ends in knot `k`, or the curve's end if there is no such piece. */
export function onPiece(curve: Curve, k: number, x: number): Knot {
  if (k <= 0 || k >= curve.length) return curve[clamp(k, 0, curve.length - 1)];
  const knot = between(curve[k - 1], curve[k], (x - curve[k - 1].x) / (curve[k].x - curve[k - 1].x));
  knot.x = x;
  return knot;
}

/** The stretch from `lower` to `upper`, if the curve reaches it. */
export function clip(curve: Curve, lower: number, upper: number): Curve | undefined {
  if (startOf(curve) > upper + REACH_TOLERANCE || endOf(curve) < lower - REACH_TOLERANCE) return undefined;
  const [from, to] = [lower, upper].map((x) => clamp(x, startOf(curve), endOf(curve)));
  const first = curve.findLastIndex(({ x }) => x <= from) + 1;
  if (from === to) return [onPiece(curve, first, from)];
  const last = curve.findIndex(({ x }) => x >= to);
  return [onPiece(curve, first, from), ...curve.slice(first, last), onPiece(curve, last, to)];
}

function atSlope(curve: Curve, k: number, slope: number): Knot {
  if (k === 0) return curve[0];
  const from = curve[k - 1];
  if (k === curve.length || slope <= from.slope) return from;
  return slope >= curve[k].slope
    ? curve[k]
    : between(from, curve[k], (slope - from.slope) / (curve[k].slope - from.slope));
}

/** The least cost of sharing `x` between two curves, which is where their slopes agree. */
export function convolve(a: Curve, b: Curve): Curve {
  const knots: Knot[] = [];
  for (let i = 0, k = 0; i < a.length || k < b.length;) {
    const isFirst = k === b.length || (i < a.length && a[i].slope <= b[k].slope);
    const { slope } = isFirst ? a[i] : b[k];
    const first = isFirst ? a[i++] : atSlope(a, i, slope);
    const second = isFirst ? atSlope(b, k, slope) : b[k++];
    const x = first.x + second.x;
    // A jump of the slope needs only its two ends.
    if (knots.length > 1 && knots[knots.length - 2].x === x) knots.pop();
    knots.push({ x, slope, cost: first.cost + second.cost, part: second.x });
  }
  return knots;
}
