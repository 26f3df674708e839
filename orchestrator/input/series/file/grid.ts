import { isStamp } from '../time/stamps.js';
import { type Cell, isNumber } from '../values/numbers.js';

/** A grid of cells. */
export interface Sheet {
  name?: string;
  rows: Cell[][];
  /** The file's number for each row, where `rows` is not simply the whole file. */
  rowNumbers?: number[];
  /** The numbers of rows that were picked here and there from a large file. Their spacing means nothing. */
  spotChecks?: Set<number>;
  separator?: string;
  isEncodingGuessed?: boolean;
}

export const SAMPLE_ROWS = 300;

export const isFilled = (cell: Cell | undefined): boolean => cell !== undefined && cell !== '';

export const isValue = (cell: Cell | undefined): boolean =>
  cell !== undefined && (isNumber(cell) || isStamp(cell));

export function rowNumberOf({ rowNumbers }: Sheet, row: number): number {
  return rowNumbers?.[row] ?? row + 1;
}
