import { findProhibitive, type Layout, powerOfTwo, typicalCost, typicalCostWithout } from './cost-unit.js';
import {
  type Column,
  InfeasibleError,
  type Program,
  type Row,
  type Solution,
  SolverError,
  type Term,
} from './program.js';

/** Costs below this share of a typical column's cost count as zero when a gap is made relative. */
const COST_FLOOR = 1e-2;
const CONSTANT_ROW_TOLERANCE = 1e-7;
/** A solution may breach its rows by rounding, and so undercut a bound by this share of its cost or of a typical one. */
const BOUND_ROUNDING = 1e-6;

export interface ProvenSolution extends Solution {
  gap: number;
  /** Columns that made the unit of cost too coarse, so that neither the solution nor its gap can be trusted. */
  prohibitive?: number[];
}

export interface ScaledCosts {
  costUnit: number;
  /** The relative gap of a solution of the scaled program, measured on the original objective. */
  gap(solution: Pick<Solution, 'objective' | 'bound'>): number;
  /** Every answer passes through here, so it throws if the solution refutes its bound. */
  restore(solution: Solution): ProvenSolution;
}

export interface ScaledProgram extends ScaledCosts {
  program: Program;
  layout: Layout;
  /** Where each original column went, or −1 if it is fixed. */
  positions: number[];
  /** Turns costs per unit of the scaled columns into those of the original ones. */
  restorePrices(prices: readonly number[]): number[];
}

/** Brings the original columns' costs to about 1, and hands those of each scaled column to `set`. */
export function scaleCosts(
  layout: Layout,
  cost: ArrayLike<number>,
  quadratic: ArrayLike<number>,
  set: (column: number, cost: number, quadratic: number) => void,
  costUnit: number = typicalCost(layout, cost, quadratic),
): ScaledCosts {
  const { units, fixedValues } = layout;
  let fixedCost = 0;
  for (let j = 0, k = 0; j < units.length; j++) {
    const unit = units[j];
    if (unit > 0) set(k++, (cost[j] * unit) / costUnit, (quadratic[j] * unit * unit) / costUnit);
    else fixedCost += (cost[j] + quadratic[j] * fixedValues[j]) * fixedValues[j];
  }
  const offset = fixedCost / costUnit;
  const gap: ScaledCosts['gap'] = ({ objective, bound }) =>
    Math.max(0, objective - bound) / Math.max(Math.abs(objective + offset), COST_FLOOR);
  const restore: ScaledCosts['restore'] = (solution) => {
    const excess = (solution.bound - solution.objective) / Math.max(Math.abs(solution.objective + offset), 1);
    if (excess > BOUND_ROUNDING)
      throw new SolverError(
        `a lower bound exceeds the cost of a solution (by ${excess}), so no gap is proven`,
      );
    const values: number[] = [];
    for (let j = 0, k = 0; j < units.length; j++)
      values.push(units[j] > 0 ? solution.values[k++] * units[j] : fixedValues[j]);
    const prohibitive = findProhibitive(layout, cost, quadratic, costUnit, values);
    return {
      values,
      objective: (solution.objective + offset) * costUnit,
      bound: (solution.bound + offset) * costUnit,
      gap: gap(solution),
      ...(prohibitive && { prohibitive }),
    };
  };
  return { costUnit, gap, restore };
}

function scaleRows(original: Program, positions: readonly number[], { units, fixedValues }: Layout): Row[] {
  const rows: Row[] = [];
  for (const row of original.rows) {
    let constant = 0;
    let largest = 0;
    let largestFixed = 0;
    let kept = 0;
    for (const term of row.terms) {
      const j = term[0];
      if (units[j] === 0) {
        const part = term[1] * fixedValues[j];
        constant += part;
        largestFixed = Math.max(largestFixed, Math.abs(part));
      } else if (term[1] !== 0) {
        largest = Math.max(largest, Math.abs(term[1] * units[j]));
        kept++;
      }
    }
    if (largest > 0) {
      const unit = powerOfTwo(largest);
      const terms = new Array<Term>(kept);
      for (let k = 0, next = 0; next < kept; k++) {
        const j = row.terms[k][0];
        const coefficient = row.terms[k][1];
        if (units[j] !== 0 && coefficient !== 0)
          terms[next++] = [positions[j], (coefficient * units[j]) / unit];
      }
      rows.push({ lower: (row.lower - constant) / unit, upper: (row.upper - constant) / unit, terms });
    } else if (Math.max(row.lower - constant, constant - row.upper) > CONSTANT_ROW_TOLERANCE * largestFixed) {
      throw new InfeasibleError('fixed values break a constraint');
    }
  }
  return rows;
}

/** Drops fixed columns and brings columns, rows and costs to about 1: HiGHS's tolerances are absolute. */
export function scaleProgram(original: Program): ScaledProgram {
  const columns: Column[] = [];
  const [positions, units, fixedValues, costs, quadratics, dominant]: number[][] = [[], [], [], [], [], []];
  const prohibitive: number[] = [];
  for (const column of original.columns) {
    const { lower, upper, cost, quadratic, integer, preference, mayDominate, isProhibitive, isBacklog } =
      column;
    const unit = lower === upper ? 0 : integer ? 1 : powerOfTwo(Math.max(Math.abs(lower), Math.abs(upper)));
    positions.push(unit > 0 ? columns.length : -1);
    units.push(unit);
    fixedValues.push(unit > 0 ? 0 : lower);
    costs.push(cost);
    quadratics.push(quadratic);
    if (unit > 0)
      columns.push({
        lower: lower / unit,
        upper: upper / unit,
        cost,
        quadratic,
        integer,
        preference: preference * unit,
      });
    if (unit > 0 && isBacklog) columns[columns.length - 1].isBacklog = true;
    if (unit > 0 && isProhibitive) {
      prohibitive.push(units.length - 1);
      columns[columns.length - 1].isProhibitive = true;
    }
    if (unit > 0 && mayDominate) {
      dominant.push(units.length - 1);
      columns[columns.length - 1].mayDominate = true;
    }
  }
  const layout = { units, fixedValues, dominant };
  const { costUnit, gap, restore } = scaleCosts(
    layout,
    costs,
    quadratics,
    (k, cost, quadratic) => {
      columns[k].cost = cost;
      columns[k].quadratic = quadratic;
    },
    prohibitive.length > 0 ? typicalCostWithout(layout, costs, quadratics, prohibitive) : undefined,
  );
  return {
    program: { columns, rows: scaleRows(original, positions, layout) },
    layout,
    positions,
    costUnit,
    gap,
    restore,
    restorePrices: (prices) => positions.map((k, j) => (k < 0 ? 0 : (prices[k] * costUnit) / units[j])),
  };
}
