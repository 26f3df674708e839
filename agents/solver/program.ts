export interface Column {
  lower: number;
  upper: number;
  cost: number;
  /** Coefficient of the column's square; never negative. */
  quadratic: number;
  integer: boolean;
  /** Among equally cheap solutions, the sum of preference × value is maximized. */
  preference: number;
}

export type Term = readonly [column: number, coefficient: number];

export interface Row {
  lower: number;
  upper: number;
  terms: readonly Term[];
}

/** Minimize Σ cost·x + quadratic·x² over linear rows. Followers bound every column, which makes optimality checkable. */
export interface Program {
  columns: Column[];
  rows: Row[];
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
  return program.columns.push({ lower, upper, cost, quadratic, integer, preference }) - 1;
}

export function addRow(program: Program, lower: number, terms: readonly Term[], upper: number): number {
  return program.rows.push({ lower, upper, terms }) - 1;
}

export function sumTerms(terms: readonly Term[], values: ArrayLike<number>): number {
  let sum = 0;
  for (const term of terms) sum += term[1] * values[term[0]];
  return sum;
}

export function objectiveOf({ columns }: Program, values: ArrayLike<number>): number {
  return columns.reduce((sum, { cost, quadratic }, j) => sum + (cost + quadratic * values[j]) * values[j], 0);
}

export function fixColumn(column: Column, value: number): Column {
  return { ...column, lower: value, upper: value, integer: false };
}
