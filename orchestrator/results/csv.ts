import { stringify } from 'csv-stringify/sync';
import type { Result } from './result.js';
import { stepTimes } from './times.js';

export type Cell = string | number | undefined;

/** Text that a spreadsheet would run as a formula is escaped; negative numbers stay numbers. */
export function toCsv(columns: readonly string[], rows: readonly Cell[][]): string {
  return stringify([[...columns], ...rows], {
    cast: { string: (value) => ({ value, escape_formulas: true }) },
  });
}

export interface StepTables {
  /** A row per step: the keys, the step and its hour, the cells, and in a dated run the time. */
  perStep(keys: Cell[], cellsAt: (t: number) => Cell[]): Cell[][];
  stepTable(columns: readonly string[], rows: Cell[][]): string;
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
    stepTable: (columns, rows) => toCsv([...columns, ...(starts ? ['time'] : [])], rows),
  };
}
