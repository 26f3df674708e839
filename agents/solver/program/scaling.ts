import { wholePower } from '../../common/numbers.js';
import {
  type Column,
  InfeasibleError,
  objectiveOf,
  type Program,
  type Row,
  type Solution,
  type Term,
} from './program.js';

/** Costs below this share of a typical column's cost count as zero when a gap is made relative. */
const COST_FLOOR = 1e-2;
const CONSTANT_ROW_TOLERANCE = 1e-7;

export interface ScaledProgram {
  program: Program;
  /** Where each original column went, or −1 if it is fixed. */
  positions: number[];
  /** The relative gap of a solution of the scaled program, measured on the original objective. */
  gap(solution: Pick<Solution, 'objective' | 'bound'>): number;
  restore(solution: Solution): Solution & { gap: number };
  /** Turns costs per unit of the scaled columns into those of the original ones. */
  restorePrices(prices: readonly number[]): number[];
}

/** Powers of two scale without rounding. */
function powerOfTwo(size: number): number {
  return size > 0 ? wholePower(2, Math.round(Math.log2(size))) : 1;
}

/** The median, because one prohibitive price must not push all other costs below the solver's tolerances. */
function typicalCost(columns: readonly Column[]): number {
  const sizes = columns.map((column) => Math.abs(column.cost) + column.quadratic).filter((size) => size > 0);
  const largest = sizes.reduce((a, b) => Math.max(a, b), 0);
  const relevant = Float64Array.from(sizes.filter((size) => size > largest * 1e-7)).sort();
  return powerOfTwo(relevant[relevant.length >> 1] ?? 0);
}

/** Drops fixed columns and brings columns, rows and costs to about 1: HiGHS's tolerances are absolute. */
export function scaleProgram(original: Program): ScaledProgram {
  const columns: Column[] = [];
  const units: number[] = [];
  const positions = original.columns.map(({ lower, upper, cost, quadratic, integer, preference }) => {
    if (lower === upper) return -1;
    const unit = integer ? 1 : powerOfTwo(Math.max(Math.abs(lower), Math.abs(upper)));
    units.push(unit);
    columns.push({
      lower: lower / unit,
      upper: upper / unit,
      cost: cost * unit,
      quadratic: quadratic * unit * unit,
      integer,
      preference: preference * unit,
    });
    return columns.length - 1;
  });
  const costUnit = typicalCost(columns);
  for (const column of columns) {
    column.cost /= costUnit;
    column.quadratic /= costUnit;
  }

  const rows: Row[] = [];
  for (const row of original.rows) {
    let constant = 0;
    let largest = 0;
    let largestFixed = 0;
    for (const term of row.terms) {
      const k = positions[term[0]];
      if (k < 0) {
        const part = term[1] * original.columns[term[0]].lower;
        constant += part;
        largestFixed = Math.max(largestFixed, Math.abs(part));
      } else largest = Math.max(largest, Math.abs(term[1] * units[k]));
    }
    if (largest > 0) {
      const unit = powerOfTwo(largest);
      const terms: Term[] = [];
      for (const term of row.terms) {
        const k = positions[term[0]];
        if (k >= 0 && term[1] !== 0) terms.push([k, (term[1] * units[k]) / unit]);
      }
      rows.push({ lower: (row.lower - constant) / unit, upper: (row.upper - constant) / unit, terms });
    } else if (Math.max(row.lower - constant, constant - row.upper) > CONSTANT_ROW_TOLERANCE * largestFixed) {
      throw new InfeasibleError('fixed values break a constraint');
    }
  }

  const fixedValues = original.columns.map((column, j) => (positions[j] < 0 ? column.lower : 0));
  const offset = objectiveOf(original, fixedValues) / costUnit;
  const gap: ScaledProgram['gap'] = ({ objective, bound }) =>
    Math.max(0, objective - bound) / Math.max(Math.abs(objective + offset), COST_FLOOR);
  return {
    program: { columns, rows },
    positions,
    gap,
    restorePrices: (prices) => positions.map((k) => (k < 0 ? 0 : (prices[k] * costUnit) / units[k])),
    restore: (solution) => ({
      values: positions.map((k, j) => (k < 0 ? fixedValues[j] : solution.values[k] * units[k])),
      objective: (solution.objective + offset) * costUnit,
      bound: (solution.bound + offset) * costUnit,
      gap: gap(solution),
    }),
  };
}
