import { isNear, least } from '../agreement.js';
import { couplingOf } from './coupling.js';
import type { Curve, Line } from './lines.js';
import { crossingOf, type Piece, slopeOf, widthOf } from './trace.js';

/** A `quadraticCost` found alone is right within this share. At 1%, one of a fleet's turbines would often fit by chance. */
export const SLOPE_PRECISION = 0.001;
/** Several turbines seldom share the margin over this share of the price without a kink. */
const WIDE_LINE = 0.1;

/** A line's slope or a corner's change of slope: the sum of 1 / (2·quadraticCost) over some turbines, if storage has no part. */
export interface Slope {
  value: number;
  error: number;
  isWide: boolean;
  isUncoupled: boolean;
}

export interface Evidence {
  /** Without the lines that storage drew. */
  curves: Curve[];
  /** Sightings of the same slope together, the sharpest first. */
  slopes: Slope[][];
}

export const errorOf = (piece: Piece, tolerance: number): number => tolerance / widthOf(piece);

/** Groups the values that agree within their errors, each around its sharpest. */
export function agreeing<T extends { value: number; error: number }>(items: readonly T[], fewest = 1): T[][] {
  const groups: T[][] = [];
  let sharpest: T | undefined;
  for (const item of items.toSorted((a, b) => a.value - b.value)) {
    if (sharpest && item.value - sharpest.value <= item.error + sharpest.error) {
      groups[groups.length - 1].push(item);
      if (item.error < sharpest.error) sharpest = item;
    } else groups.push([(sharpest = item)]);
  }
  return groups
    .filter((group) => group.length >= fewest)
    .map((group) => group.sort((a, b) => a.error - b.error));
}

function slopesOn(lines: readonly Line[], uncoupled: ReadonlySet<Line>, tolerance: number): Slope[] {
  return lines.flatMap((below): Slope[] => [
    {
      value: slopeOf(below),
      error: errorOf(below, tolerance),
      isWide: widthOf(below) >= WIDE_LINE * below.to.price,
      isUncoupled: uncoupled.has(below),
    },
    ...lines.flatMap((above): Slope[] => {
      if (above.from.price < below.to.price || crossingOf(below, above, tolerance) === undefined) return [];
      return [
        {
          value: Math.abs(slopeOf(above) - slopeOf(below)),
          error: errorOf(below, tolerance) + errorOf(above, tolerance),
          isWide: false,
          isUncoupled: uncoupled.has(below) && uncoupled.has(above),
        },
      ];
    }),
  ]);
}

export function weighLines(all: readonly Curve[], tolerance: number): Evidence {
  const uncoupled = new Set<Line>();
  const curves = all.map(({ points, lines }) => ({
    points,
    lines: lines.filter((line) => {
      const isFlat = line.to.supply - line.from.supply <= 2 * tolerance;
      const coupling = isFlat ? 'none' : couplingOf(line, tolerance);
      if (coupling === 'none') uncoupled.add(line);
      return coupling !== 'shifted';
    }),
  }));
  const slopes = curves.flatMap(({ lines }) => slopesOn(lines, uncoupled, tolerance));
  return { curves, slopes: agreeing(slopes.filter(({ value, error }) => error < SLOPE_PRECISION * value)) };
}

/** Beside the `known` ones, the slopes of wide lines that are too flat to be the sum of two others. */
export function loneSlopes({ slopes }: Evidence, known: readonly number[]): number[] {
  const sure = slopes
    .map((group) => group.filter(({ isUncoupled }) => isUncoupled))
    .filter((group) => group.length > 0);
  const flattest = least([...known, ...sure.map(([{ value }]) => value)]);
  const found = [...known];
  for (const group of sure) {
    const [{ value }] = group;
    const isKnown = found.some((other) => isNear(other, value, 2 * SLOPE_PRECISION));
    // The margin keeps out two equal turbines.
    if (!isKnown && value < 1.99 * flattest && group.some(({ isWide }) => isWide)) found.push(value);
  }
  return found.slice(known.length);
}
