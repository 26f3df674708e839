import { clamp } from '../../common/numbers.js';
import { BASIS, LEAN_SIMPLEX, withModel } from '../program/highs.js';
import type { Column, Program } from '../program/program.js';
import { type Certified, certify } from './certificate.js';
import type { Estimate } from './estimate.js';

/** How far a squared column may move from its estimate. */
const RADIUS = 2e-8;

const OPTIONS = {
  ...LEAN_SIMPLEX,
  primal_feasibility_tolerance: 1e-9,
  dual_feasibility_tolerance: 1e-10,
  dual_simplex_cost_perturbation_multiplier: 0,
};
const STATUS_AT = { lower: BASIS.lower, between: BASIS.basic, upper: BASIS.upper };

function linearize(column: Column, value: number): Column {
  const { lower, upper, cost, quadratic } = column;
  if (quadratic === 0) return column;
  return {
    ...column,
    lower: clamp(value - RADIUS, lower, upper),
    upper: clamp(value + RADIUS, lower, upper),
    cost: cost + 2 * quadratic * value,
    quadratic: 0,
  };
}

/**
 * Solves a scaled convex program with each square replaced by its tangent at the estimate. If the estimate is right,
 * this linear program has the same multipliers. The certificate is for the program itself, so it exposes a wrong one.
 */
export function solveNear(
  program: Program,
  { values, columnSides, rowSides }: Estimate,
): Certified | undefined {
  const linear = { ...program, columns: program.columns.map((column, j) => linearize(column, values[j])) };
  try {
    return withModel(linear, OPTIONS, (model) => {
      model.setBasis({
        // Preferred columns start in full use, which usually settles the tie rule at no cost.
        colStatus: columnSides.map((side, j) =>
          side === 'between' && linear.columns[j].preference > 0 ? BASIS.upper : STATUS_AT[side],
        ),
        rowStatus: rowSides.map((side) => STATUS_AT[side]),
      });
      model.run();
      const { colValue, rowDual } = model.getSolution();
      return certify(program, colValue, rowDual);
    });
  } catch {
    // Only a shortcut has failed; the slower methods say what is wrong with the program.
    return undefined;
  }
}
