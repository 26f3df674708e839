import { type Cell, isMissing } from '../values/numbers.js';
import type { InputTable } from './table.js';

/** A named field above the header. Its value stands beside the name or else, in a row of names, below it. */
export interface Field {
  label: string;
  beside: Cell[];
  below: Cell[];
}

export function fieldAbove({ rows, headerRow }: InputTable, name: RegExp): Field | undefined {
  const above = rows.slice(0, headerRow);
  const partsOf = (cell: Cell): string[] => String(cell).split(/ ?[:=] ?(.*)/);
  const isNamed = (cell: Cell): boolean => name.test(partsOf(cell)[0]);
  const row = above.findIndex((cells) => cells.some(isNamed));
  if (row < 0) return undefined;
  const column = above[row].findIndex(isNamed);
  const [label, written] = partsOf(above[row][column]);
  const isGiven = (cell: Cell): boolean => !isMissing(cell);
  return {
    label,
    beside: [written || above[row][column + 1]].filter(isGiven),
    below: above
      .slice(row + 1)
      .map((cells) => cells[column])
      .filter(isGiven),
  };
}
