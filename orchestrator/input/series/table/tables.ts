import { InputError, listSome } from '../../../../protocol/errors.js';
import { isFilled, isValue, rowNumberOf, SAMPLE_ROWS, type Sheet } from '../file/grid.js';
import type { FileSeries } from '../settings.js';
import { isStamp } from '../time/stamps.js';
import { type Cell, isMissing } from '../values/numbers.js';
import { columnsNamed, findTable, fold, type InputTable, lineOf, listHeaders } from './table.js';

/** Fewer undated rows than a day has hours describe the table below them. */
const FEWEST_ROWS = 23;
const MOST_TABLES = 20;

/** NEM12 is a list of numbered records, in which a 200 describes the channel of the 300s below it. */
function refuseNem12({ rows }: Sheet, file: string): void {
  const at = rows.slice(0, SAMPLE_ROWS).findIndex((row, i) => {
    const isChannel = String(row[0]) === '200' && /^\w{10}$/.test(String(row[1])) && !isValue(row[7]);
    return isChannel && String(rows[i + 1]?.[0]) === '300' && /^\d{8}$/.test(String(rows[i + 1][1]));
  });
  if (at < 0 && !rows.slice(0, 10).some((row) => String(row[0]) === '100' && row[1] === 'NEM12')) return;
  const [unit = 'kWh', minutes = 30] = rows[at]?.slice(7) ?? [];
  throw new InputError(
    `${file} is in the NEM12 format, which is not a table. Copy the dates and values of one channel's 300 records below a header "Date,1,2,...,${1440 / Number(minutes)}", and set unit to ${unit} and the series' timeZone to UTC+10`,
  );
}

/** The row at which the titles and header of a further table begin. Joined files repeat one header, and are one table. */
function findNextTable({ rows, body, headerRow }: InputTable): number | undefined {
  const startsLikeNumber = (cell: Cell): boolean => typeof cell === 'number' || /^[-+]?\d/.test(cell);
  const isText = (row: Cell[]): boolean => !row.some(startsLikeNumber) && !row.some(isValue);
  const isOwnHeader = (row: Cell[]): boolean =>
    rows[headerRow].every((name, c) => !isFilled(name) || fold(String(name)) === fold(String(row[c])));
  for (let n = 1; n < body.length; n++) {
    const first = n;
    while (n < body.length && isText(rows[body[n]])) n++;
    if (n === first || n === body.length) continue;
    const texts = body.slice(first, n).map((i) => rows[i]);
    const data = rows[body[n]].filter(isFilled);
    const namesAll = (row: Cell[]): boolean =>
      row.filter((cell) => !isMissing(cell)).length >= Math.max(2, data.length);
    // A summary below the table has labels where a table has times.
    const isTable = (isValue(data[0]) || data.some(isStamp)) && texts.some(namesAll);
    if (isTable && !texts.some(isOwnHeader)) return body[first - 1] + 1;
  }
  return undefined;
}

/** The sheet's tables, each as far as the next one's titles. */
function splitSheet(sheet: Sheet, file: string): InputTable[] {
  const tables: (InputTable | undefined)[] = [];
  for (let from: number | undefined = 0; from !== undefined;) {
    if (tables.length === MOST_TABLES)
      throw new InputError(
        `${file} holds more than ${MOST_TABLES} tables. Save the one you need as a file of its own`,
      );
    const rest = findTable(sheet, file, from);
    const next: number | undefined = rest && findNextTable(rest);
    tables.push(
      next === undefined ? rest : findTable({ ...sheet, rows: sheet.rows.slice(0, next) }, file, from),
    );
    from = next;
  }
  return tables.filter((table) => table !== undefined);
}

/** What stands above one table also speaks of those below it, after their own titles. */
export function findTables(sheet: Sheet, file: string): InputTable[] {
  refuseNem12(sheet, file);
  const isTimed = ({ rows, body }: InputTable): boolean =>
    body.slice(0, 1).some((i) => rows[i].some(isStamp));
  const tables: InputTable[] = [];
  let notes: string[] = [];
  splitSheet(sheet, file).forEach((table, n, all) => {
    const { rows, headerRow, body, preamble } = table;
    notes = [...preamble, ...notes];
    const isPreamble = body.length < FEWEST_ROWS && !isTimed(table) && all.slice(n + 1).some(isTimed);
    if (isPreamble) notes = [...notes, ...rows.slice(headerRow).map(lineOf)];
    else tables.push({ ...table, preamble: notes });
  });
  return tables;
}

/** The one table, of a file's sheets and of each sheet's tables, that has the series' column. */
export function chooseTable(tables: InputTable[], { column }: FileSeries, file: string): InputTable {
  if (tables.length === 0) throw new InputError(`${file} has no rows of numbers`);
  const fitting = tables.filter(
    (table) => column === undefined || columnsNamed(table, String(column)).length > 0,
  );
  if (tables.length === 1 || fitting.length === 1) return fitting[0] ?? tables[0];
  const choices = fitting.length > 0 ? fitting : tables;
  const sheets = [...new Set(choices.map(({ name }) => `"${name}"`))];
  if (sheets.length > 1) {
    throw new InputError(
      `${file}: ${fitting.length > 0 ? sheets.length : 'no'} sheets have such a column. Set sheet to one of ${listSome(sheets, 20)}`,
    );
  }
  const described = choices.map(
    (table) => `row ${rowNumberOf(table, table.headerRow)} has ${listHeaders(table)}`,
  );
  throw new InputError(
    `${choices[0].source} holds several tables: ${described.slice(0, 5).join('; ')}. Set column to a header that only one of them has, or save that table as a file of its own`,
  );
}
