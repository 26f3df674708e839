import { clamp } from '../../../common/numbers.js';
import { coefficient, entriesByColumn, type Program } from '../../program/program.js';
import { type Curve, flat } from './curve.js';

/** A column that stands in no equation and caps several others, such as the day's highest purchase. */
export interface Ceiling {
  column: number;
  /** Per capped column: its row, which reads `weight·(capped − ratio·ceiling) ≤ 0`. */
  caps: Map<number, { row: number; weight: number; ratio: number }>;
}

/** A part of a ceiling's range. */
export interface Span {
  ceiling: Ceiling;
  lower: number;
  upper: number;
}

/** No two of them cap the same column. The rows of one that would are priced like all rows. */
export function findCeilings(program: Program): Ceiling[] {
  const { columns, rows } = program;
  const found: Ceiling[] = [];
  for (const [column, entries] of entriesByColumn(program, ({ integer }) => !integer).entries()) {
    if (entries.length < 2 || entries.some(([i]) => rows[i].lower > -Infinity)) continue;
    const caps: Ceiling['caps'] = new Map();
    for (const [row, own] of entries) {
      const { terms, upper } = rows[row];
      if (terms.length !== 2 || upper !== 0 || own >= 0) continue;
      const [capped] = terms[terms[0][0] === column ? 1 : 0];
      const weight = coefficient(rows[row], capped);
      if (weight > 0 && !columns[capped].integer) caps.set(capped, { row, weight, ratio: -own / weight });
    }
    const isApart = found.every((other) => [...caps.keys()].every((j) => !other.caps.has(j)));
    if (caps.size > 1 && isApart) found.push({ column, caps });
  }
  return found;
}

/**
 * What a column can be while the ceilings lie in `spans`, if anything. A priced cap rewards the column for all the room
 * that it leaves. The curve takes that reward back below the span, where the room is certain.
 */
export function rangeUnder(
  { columns }: Program,
  j: number,
  rowDuals: ArrayLike<number>,
  spans?: readonly Span[],
): Curve | undefined {
  const { lower, upper } = columns[j];
  const span = spans?.find(({ ceiling }) => ceiling.caps.has(j));
  const cap = span?.ceiling.caps.get(j);
  if (!span || !cap) return flat(lower, upper);
  const [floor, top] = [cap.ratio * span.lower, Math.min(upper, cap.ratio * span.upper)];
  if (top < lower) return undefined;
  const slope = Math.min(0, rowDuals[cap.row]) * cap.weight;
  const corner = clamp(floor, lower, top);
  const knot = (x: number, own: number): Curve[number] => ({
    x,
    slope: own,
    cost: slope * Math.min(0, x - floor),
    part: 0,
  });
  return [knot(lower, slope), knot(corner, slope), knot(corner, 0), knot(top, 0)];
}
