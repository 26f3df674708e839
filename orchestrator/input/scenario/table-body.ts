import { InputError } from '../../../protocol/errors.js';
import { isFilled, rowNumberOf, type Sheet } from '../series/file/grid.js';
import type { DecimalMark } from '../series/values/numbers.js';

const SUMMARY =
  /^((grand |sub-?)?totals?|totaal|totale|sum|summe|somme|suma|(ins)?gesamt(ergebnis)?|ergebnis|average|mean|mittelwert|合计|总计|小计):?$/i;

/** The rows below the header at `at`, of a table that lists things. `labels` are the columns that name them. */
export function bodyOf(sheet: Sheet, at: number, labels: number[], file: string): number[] {
  const { rows } = sheet;
  const body = [...rows.keys()].filter(
    (i) => i > at && rows[i].some(isFilled) && !String(rows[i][0]).startsWith('#'),
  );
  // Played as one more row, a spreadsheet's total would double the table.
  for (const i of body)
    for (const column of labels)
      if (SUMMARY.test(String(rows[i][column]).trim()))
        throw new InputError(
          `${file}, row ${rowNumberOf(sheet, i)}: ${JSON.stringify(rows[i][column])} seems to sum up other rows. Remove the row, or give it another name`,
        );
  return body;
}

/** The decimal mark among those that a table's numbers show, if they show any. */
export function soleMark(marks: DecimalMark[], file: string): DecimalMark | undefined {
  if (marks.length > 1)
    throw new InputError(
      `${file} has numbers with a decimal point and with a decimal comma. Use one of them`,
    );
  return marks.at(0);
}
