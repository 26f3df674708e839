import type { Cell } from '../values/numbers.js';
import { isFilled, isValue, SAMPLE_ROWS, type Sheet } from './grid.js';

/** As many names as the row below has cells, yet some value stands between or beyond them. */
function isOutOfLine(header: Cell[], below: Cell[] = []): boolean {
  const firstNamed = header.findIndex(isFilled);
  return (
    header.filter(isFilled).length === below.filter(isFilled).length &&
    below.some((cell, c) => c > firstNamed && !isFilled(header[c]) && isValue(cell)) &&
    !header.some(isValue)
  );
}

/** Where runs of tabs line a table up for the eye, each run counts as one. */
export function withoutPadding(sheet: Sheet): Sheet {
  const { rows } = sheet;
  const isPadded = (row: Cell[], i: number): boolean =>
    row.filter(isFilled).length > 1 && isOutOfLine(row, rows[i + 1]) && isOutOfLine(row, rows[i + 2]);
  if (sheet.separator !== '\t' || !rows.slice(0, SAMPLE_ROWS).some(isPadded)) return sheet;
  let width: number | undefined;
  const closed = rows.map((row) => {
    const cells = row.filter(isFilled);
    if (!cells.some(isValue)) width = cells.length > 1 ? cells.length : width;
    // In a row that lacks a cell, nothing tells which.
    else if (cells.length < (width ?? 0)) return cells.slice(0, 1);
    return cells;
  });
  return { ...sheet, rows: closed };
}
