import { clamp, times } from '../../../agents/common/numbers.js';
import { addColumn, addRow, type Program, type Term } from '../../../agents/solver/program/program.js';

const EVEN_INTERVALS = 8;
/** Where tangents touch around a point of interest, in units of the finest spacing. */
const OFFSETS = [1, 2, 4, 8, 16, 32].flatMap((offset) => [-offset, offset]);

export interface Linearized {
  linear: Program;
  /** What the optimum of `linear` lacks to bound that of the original from below. */
  offset: number;
}

/**
 * Replaces each square by the maximum of its tangents, which never overrates it. They touch evenly across the
 * column's range, and so closely around each of `points` that a square is underrated there by `error` at most.
 * The maximum is written as a chain of segments, since the simplex method pays far less for columns than for rows.
 */
export function linearize(program: Program, points: readonly ArrayLike<number>[], error: number): Linearized {
  const linear: Program = {
    columns: program.columns.map((column) => ({ ...column, quadratic: 0 })),
    rows: [...program.rows],
  };
  let offset = 0;
  program.columns.forEach(({ lower, upper, quadratic }, j) => {
    if (quadratic === 0) return;
    const spacing = 2 * Math.sqrt(error / quadratic);
    const wanted = [
      ...points.map((point) => point[j]),
      ...points.flatMap((point) => OFFSETS.map((steps) => point[j] + steps * spacing)),
      ...times(EVEN_INTERVALS + 1, (k) => lower + ((upper - lower) * k) / EVEN_INTERVALS),
    ];
    const touches: number[] = [];
    for (const x of wanted.map((value) => clamp(value, lower, upper))) {
      if (touches.every((other) => Math.abs(other - x) > 0.7 * spacing)) touches.push(x);
    }
    touches.sort((a, b) => a - b);
    const corners = [lower, ...touches.slice(1).map((x, k) => (x + touches[k]) / 2), upper];
    const segments = touches.map((x, k): Term => [
      addColumn(linear, { upper: corners[k + 1] - corners[k], cost: 2 * quadratic * x }),
      -1,
    ]);
    addRow(linear, lower, [[j, 1], ...segments], lower);
    offset += quadratic * touches[0] * (2 * lower - touches[0]);
  });
  return { linear, offset };
}
