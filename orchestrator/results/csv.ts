import { stringify } from 'csv-stringify/sync';
import type { Result } from './result.js';
import { stepTimes } from './times.js';

export type Cell = string | number | undefined;

export interface Table {
  columns: readonly string[];
  /** In bunches, which are made only as they are written. */
  rows: Iterable<Cell[][]>;
}

/** Text that a spreadsheet would run as a formula is escaped; negative numbers stay numbers. */
function toLines(rows: Cell[][]): string {
  return stringify(rows, { cast: { string: (value) => ({ value, escape_formulas: true }) } });
}

export function* csvPieces({ columns, rows }: Table): Generator<string> {
  yield toLines([[...columns]]);
  for (const bunch of rows) yield toLines(bunch);
}

export function* lazily<T>(items: Iterable<T>, rowsOf: (item: T) => Cell[][]): Generator<Cell[][]> {
  for (const item of items) yield rowsOf(item);
}

export interface StepTables {
  /** A row per step: the keys, the step and its hour, the cells, and in a dated run the time. */
  perStep(keys: Cell[], cellsAt: (t: number) => Cell[]): Cell[][];
  stepTable(columns: readonly string[], rows: Table['rows']): Table;
}

export function stepTablesOf(result: Result): StepTables {
  const { grid, stepMinutes } = result;
  const starts = stepTimes(result);
  return {
    perStep: (keys, cellsAt) =>
      grid.buyPrice.map((_, t) => [
        ...keys,
        t,
        (t * stepMinutes) / 60,
        ...cellsAt(t),
        ...(starts ? [starts[t]] : []),
      ]),
    stepTable: (columns, rows) => ({ columns: [...columns, ...(starts ? ['time'] : [])], rows }),
  };
}
