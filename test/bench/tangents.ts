import { addColumn, type Program, type Row } from '../../agents/solver/program/program.js';

/** A linear program in which tangents bound each square from below, so that its optimum is a lower bound. */
export interface TangentProgram {
  linear: Program;
  /** New tangents at `point`, for the squares that the present ones underrate there by more than `tolerance`. */
  cutsAt(point: ArrayLike<number>, tolerance: number): Row[];
}

export function withTangents(program: Program): TangentProgram {
  const linear: Program = {
    columns: program.columns.map((column) => ({ ...column, quadratic: 0 })),
    rows: [...program.rows],
  };
  const squares = program.columns.flatMap(({ quadratic }, column) => {
    if (quadratic === 0) return [];
    // The square's lower bound of zero is its tangent at zero.
    return [
      { column, quadratic, square: addColumn(linear, { upper: Infinity, cost: quadratic }), touched: [0] },
    ];
  });
  const cutsAt: TangentProgram['cutsAt'] = (point, tolerance) =>
    squares.flatMap(({ column, quadratic, square, touched }): Row[] => {
      const x = point[column];
      if (touched.some((other) => quadratic * (x - other) ** 2 <= tolerance)) return [];
      touched.push(x);
      return [
        {
          lower: -x * x,
          upper: Infinity,
          terms: [
            [square, 1],
            [column, -2 * x],
          ],
        },
      ];
    });
  return { linear, cutsAt };
}
