export interface Column {
  lower: number;
  upper: number;
  cost: number;
  /** Coefficient of the column's square; never negative. */
  quadratic: number;
  integer: boolean;
  /** Among equally cheap solutions, the sum of preference × value is maximized. */
  preference: number;
  /** Its cost may dwarf all others, which still decide wherever this column can be avoided. */
  mayDominate?: boolean;
  /** Its cost has no say in the unit of cost. */
  isProhibitive?: boolean;
  /** It is work that waits, with which many optima differ across steps. */
  isBacklog?: boolean;
}

export type Term = readonly [column: number, coefficient: number];

export interface Row {
  lower: number;
  upper: number;
  terms: readonly Term[];
}

/**
 * Proposes integers near a relaxed point, as a copy of `values`; those that it leaves go to the nearest integer.
 * `prices` are the columns' marginal costs in the rows without integers. Each `attempt` may search differently.
 */
export type Rounding = (values: number[], prices: number[], attempt: number) => number[] | undefined;

/** Minimize Σ cost·x + quadratic·x² over linear rows. Followers bound every column, which makes optimality checkable. */
export interface Program {
  columns: Column[];
  rows: Row[];
  /** The rest only steers the search: the columns and rows alone define the program. */
  rounding?: Rounding;
  /** How many binaries form a packing problem, where many fractional points are equally cheap. */
  packingBinaries?: number;
}

export interface Solution {
  values: number[];
  objective: number;
  /** No feasible point costs less. */
  bound: number;
}

export class InfeasibleError extends Error {
  override name = 'InfeasibleError';
}

export class SolverError extends Error {
  override name = 'SolverError';
}

export function emptyProgram(): Program {
  return { columns: [], rows: [] };
}

export function addColumn(program: Program, column: Partial<Column> & { upper: number }): number {
  const { lower = 0, upper, cost = 0, quadratic = 0, integer = false, preference = 0 } = column;
  const added: Column = { lower, upper, cost, quadratic, integer, preference };
  if (column.mayDominate) added.mayDominate = true;
  if (column.isBacklog) added.isBacklog = true;
  return program.columns.push(added) - 1;
}

export function addRow(program: Program, lower: number, terms: readonly Term[], upper: number): number {
  return program.rows.push({ lower, upper, terms }) - 1;
}

export function termsOf(columns: readonly number[], coefficients: readonly number[]): Term[] {
  return columns.map((column, k) => [column, coefficients[k]]);
}

/** Each part of a program rounds its own integers, after the parts before it. */
export function addRounding(program: Program, rounding: Rounding): void {
  const { rounding: earlier = (values: number[]): number[] => values } = program;
  program.rounding = (values, prices, attempt) => {
    const partly = earlier(values, prices, attempt);
    return partly && rounding(partly, prices, attempt);
  };
}

export function sumTerms(terms: readonly Term[], values: ArrayLike<number>): number {
  let sum = 0;
  for (const term of terms) sum += term[1] * values[term[0]];
  return sum;
}

export function coefficient({ terms }: Row, column: number): number {
  return terms.find(([j]) => j === column)?.[1] ?? 0;
}

/** The Lagrangian's linear costs and its constant, with all rows but the `kept` ones priced at `rowDuals`. */
export function priceRows(
  { columns, rows }: Program,
  rowDuals: ArrayLike<number>,
  kept: ReadonlySet<number>,
): { prices: number[]; constant: number } {
  const prices = columns.map((column) => column.cost);
  let constant = 0;
  rows.forEach(({ lower, upper, terms }, i) => {
    const dual = kept.has(i) ? 0 : rowDuals[i];
    const side = dual > 0 ? lower : upper;
    if (dual === 0 || !Number.isFinite(side)) return;
    constant += dual * side;
    for (const [j, a] of terms) prices[j] -= dual * a;
  });
  return { prices, constant };
}

export type Entry = readonly [row: number, coefficient: number];

/** The matrix by columns; those that `isWanted` refuses stay empty. */
export function entriesByColumn(
  { columns, rows }: Program,
  isWanted: (column: Column) => boolean = () => true,
): Entry[][] {
  const entries = columns.map((): Entry[] => []);
  rows.forEach(({ terms }, i) => {
    for (const term of terms) if (isWanted(columns[term[0]])) entries[term[0]].push([i, term[1]]);
  });
  return entries;
}

export function objectiveOf({ columns }: Program, values: ArrayLike<number>): number {
  return columns.reduce((sum, { cost, quadratic }, j) => sum + (cost + quadratic * values[j]) * values[j], 0);
}

export function fixColumn({ cost, quadratic, preference }: Column, value: number): Column {
  return { lower: value, upper: value, cost, quadratic, integer: false, preference };
}

/** Whether any integer is still to be chosen. */
export function hasChoice({ columns }: Program): boolean {
  return columns.some(({ integer, lower, upper }) => integer && lower < upper);
}
