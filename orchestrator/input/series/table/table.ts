import { InputError, listSome } from '../../../../protocol/errors.js';
import { isFilled, isValue, rowNumberOf, SAMPLE_ROWS, type Sheet } from '../file/grid.js';
import { isTimeName } from '../time/names.js';
import { isStamp } from '../time/stamps.js';
import { type Cell, isMissing, isNumber } from '../values/numbers.js';
import { looksLikeUnit, readUnit, unitTextIn } from '../values/units.js';

/** A sheet taken apart into what stands above the header, the header, and the rows below. */
export interface InputTable extends Sheet {
  /** The file and, in a workbook, the sheet, for messages. */
  source: string;
  preamble: string[];
  /** The lines of text below the last row of values. */
  footer: string[];
  headerRow: number;
  headers: string[];
  /** The indices in `rows` of those that hold data. */
  body: number[];
}

export const lineOf = (row: Cell[]): string => row.filter(isFilled).join(', ');
const isComment = (row: Cell[]): boolean => /^(#|\/\/)/.test(String(row[0])) && !isMissing(row[0]);

/** The unit in a cell such as `Power (MW)`. */
const labelledUnit = (cell: string): string | undefined =>
  /^[^[(]+[[(].*[\])]$/.test(cell) ? unitTextIn(cell) : undefined;

/** Labels with units could be a header themselves, unless they leave it to the row above to name the times. */
function isUnitRow(row: Cell[], above: Cell[] = []): boolean {
  const cells = row.filter(isFilled).map(String);
  const isBracketed = (cell: string): boolean => /^[[(].*[\])]$/.test(cell);
  const isBelowTimes =
    !above.some(isValue) && above.some((name, c) => !isFilled(row[c]) && isTimeName(String(name)));
  return (
    cells.some((cell) => readUnit(cell) && !/^(w|share|ratio|1)$/i.test(cell)) ||
    cells.every(isBracketed) ||
    (isBelowTimes && cells.some((cell) => labelledUnit(cell) ?? readUnit(cell) ?? looksLikeUnit(cell)))
  );
}

/** A header with numbers or a blank shows by an empty corner above the index, or by counting the columns or steps. */
function isNumberedHeader(row: Cell[], below: Cell[][]): boolean {
  const names = row.filter(isFilled).map(String);
  const numbers = names.filter((name) => /^\d+$/.test(name)).map(Number);
  const isCounting = numbers.every((number, n) => number === numbers[0] + n);
  const isSteps =
    (isCounting && numbers.length > 20) || names.filter((name) => /^\d\d?:\d\d/.test(name)).length > 20;
  const hasCorner = !isFilled(row[0]) && below.every((other) => isFilled(other[0]));
  const isNumbers = numbers.length > 0 && numbers.length === names.length;
  const endsWithTimes = !isFilled(row[below[0].length - 1]) && isStamp(below[0].at(-1));
  const isMixed = row.some((name, c) => !isMissing(name) && !isValue(name) && isValue(below[0][c]));
  return (
    isSteps ||
    (isMixed && (hasCorner || endsWithTimes)) ||
    (isNumbers && (hasCorner || (isCounting && numbers[0] === 0 && numbers.length > 1)))
  );
}

/** The header is the row above the first that is shaped like most rows. Rows before `from` belong to other tables. */
export function findTable(sheet: Sheet, file: string, from: number = 0): InputTable | undefined {
  const { rows } = sheet;
  const filled = [...rows.keys()].filter((i) => i >= from && rows[i].some(isFilled));
  const content = filled.filter((i) => !isComment(rows[i]));
  const sample = content.slice(0, SAMPLE_ROWS);
  const counts: number[] = [];
  for (const i of sample)
    rows[i].forEach((cell, c) => (counts[c] = (counts[c] ?? 0) + Number(isValue(cell))));
  const most = counts.reduce((a, b) => Math.max(a, b), 1);
  const valueColumns = [...counts.keys()].filter((c) => counts[c] > most / 2);
  if (valueColumns.length === 0) return undefined;
  // Some exports start every row with a version number, the header too.
  const isVersionedHeader = (row: Cell[]): boolean =>
    valueColumns.length > 2 &&
    valueColumns.every((c, n) =>
      n === 0 ? /^\d+$/.test(String(row[c])) : !isMissing(row[c]) && !isValue(row[c]),
    );
  const isData = (row: Cell[]): boolean =>
    !isVersionedHeader(row) &&
    valueColumns.some((c) => isValue(row[c])) &&
    valueColumns.every((c, n) => isValue(row[c]) || n > 0 || isMissing(row[c]));
  const isHeader = (row: Cell[]): boolean =>
    valueColumns
      .filter((c) => c < Math.max(2, row.length))
      .slice(-1)
      .every((c) => isFilled(row[c]) && !isMissing(row[c])) &&
    valueColumns.some((c) => isFilled(row[c]) && !isValue(row[c])) &&
    (!isValue(row[valueColumns[0]]) || isVersionedHeader(row));
  const isEmptyData = (row: Cell[]): boolean => row.every(isMissing);
  const lines = sample.filter((i) => !isEmptyData(rows[i]));
  // A narrower table may stand above the real one, such as the years from which a typical year is made.
  const firstWide = lines.findIndex((i) => isFilled(rows[i][valueColumns[valueColumns.length - 1]]));
  const wide = rows[lines[firstWide]];
  const isBelowAnother =
    isHeader(wide) &&
    !isUnitRow(wide) &&
    !wide.some(isValue) &&
    lines.slice(0, firstWide).some((i) => isData(rows[i]));
  const candidates = isBelowAnother ? lines.slice(firstWide) : lines;
  const rowAt = (n: number): Cell[] => rows[candidates[n]] ?? [];
  const isUnitsAt = (n: number): boolean =>
    n > 0 && !rowAt(n).some(isValue) && isUnitRow(rowAt(n), rowAt(n - 1)) && isHeader(rowAt(n - 1));
  const named = candidates.findIndex((i, n) => (isHeader(rows[i]) || isUnitsAt(n)) && isData(rowAt(n + 1)));
  // A header may itself be written as a comment. Text further down than the data's start is a gap, not a header.
  const firstData = candidates.findIndex((i, n) =>
    [i, candidates[n + 1], candidates[n + 2]].every((r) => r === undefined || isData(rows[r])),
  );
  const isNamed = named >= 0 && (firstData < 0 || named < firstData);
  const at = isNamed
    ? named
    : candidates.slice(0, firstData + 1).findIndex(
        (i, n) =>
          isData(rowAt(n + 1)) &&
          isNumberedHeader(
            rows[i],
            candidates.slice(n + 1).map((r) => rows[r]),
          ),
      );
  const isPlain = at >= 0;
  const last = isPlain
    ? candidates[at]
    : filled.filter((i) => i < candidates[firstData] && isComment(rows[i])).at(-1);
  const above = isNamed ? candidates[at - 1] : undefined;
  const hasUnits =
    last !== undefined && above !== undefined && isUnitRow(rows[last], rows[above]) && isHeader(rows[above]);
  const first = hasUnits ? above : last;
  const names = first === undefined ? Array.from(counts, () => '') : rows[first];
  const headers = names.map((name, c) => {
    const below = hasUnits ? String(rows[last][c] ?? '') : '';
    const unit = labelledUnit(below) ?? below.replace(/^[[(](.*)[\])]$/, '$1');
    return `${String(name).replace(/^#\s+/, '')}${unit && ` [${unit}]`}`.replace(/\s+/g, ' ');
  });
  let end = rows.length;
  while (end > 0 && !isData(rows[end - 1])) end--;
  return {
    ...sheet,
    source: sheet.name === undefined ? file : `${file}, sheet "${sheet.name}"`,
    preamble: rows.slice(from, first ?? from).map(lineOf),
    footer: rows.slice(end).map(lineOf),
    headerRow: first ?? from,
    headers,
    body: content.filter((i) => i > (last ?? -1)),
  };
}

export function placeOf(table: InputTable, row: number): string {
  return `${table.source}, row ${rowNumberOf(table, row)}`;
}

/** Numbers beyond the last header mean that the cells have slipped. */
export function refuseExtraCells(table: InputTable, row: number): void {
  const widthOf = (cells: Cell[]): number =>
    cells.reduce<number>((width, cell, c) => (cell === '' ? width : c + 1), 0);
  const width = widthOf(table.headers) || table.headers.length;
  const cells = table.rows[row];
  if (!table.separator || !cells.slice(width).some((extra) => isNumber(extra))) return;
  throw new InputError(
    `${placeOf(table, row)}: it has ${widthOf(cells)} cells, but the header has ${width}. Name every column, and quote numbers that hold the separator`,
  );
}

/** Rows from all over the table, to tell what its columns hold. */
export function sampleOf({ rows, body }: InputTable): Cell[][] {
  const stride = 2 * Math.floor(body.length / SAMPLE_ROWS) + 1;
  return body.filter((_, n) => n % stride === 0).map((i) => rows[i]);
}

const tidy = (text: string, form: string = 'NFC'): string => text.normalize(form).replace(/\s+/g, ' ').trim();
export const fold = (text: string): string => tidy(text, 'NFKC').toLowerCase();

/** Bus 1 is not the start of bus 10. */
export function startsWithName(header: string, name: string): boolean {
  const [whole, start] = [fold(header), fold(name)];
  return whole.startsWith(start) && !/^\d\d/.test(whole.slice(start.length - 1));
}

/** The exact matches, else those in another case, else those that start with the name. */
export function columnsNamed({ headers }: InputTable, name: string): number[] {
  const tests = [
    (header: string): boolean => tidy(header) === tidy(name),
    (header: string): boolean => fold(header) === fold(name),
    (header: string): boolean => startsWithName(header, name),
  ];
  const matches = tests.map((test) => [...headers.keys()].filter((c) => test(headers[c])));
  return matches.find((columns) => columns.length > 0) ?? [];
}

export function listHeaders({ headers }: InputTable, columns: number[] = [...headers.keys()]): string {
  return listSome(
    columns.map((c) => JSON.stringify(headers[c].slice(0, 80))),
    20,
  );
}

export function encodingHint({ isEncodingGuessed }: InputTable): string {
  return isEncodingGuessed
    ? '. The file is not valid Unicode; if its letters are misread, set encoding to its code page'
    : '';
}

export function findColumn(table: InputTable, name: string, setting: string): number {
  const columns = columnsNamed(table, name);
  if (columns.length === 1) return columns[0];
  const place = placeOf(table, table.headerRow);
  if (columns.length > 1) {
    const areEqual = columns.every((c) => table.headers[c] === table.headers[columns[0]]);
    const fix = areEqual ? 'Give each its own header' : `Set ${setting} to more of the header`;
    throw new InputError(
      `${place}: "${name}" fits ${columns.length} columns: ${listHeaders(table, columns)}. ${fix}`,
    );
  }
  const fix = table.headers.some(Boolean)
    ? `Set ${setting} to one of ${listHeaders(table)}`
    : 'Add a header row';
  throw new InputError(`${place}: no header starts with "${name}". ${fix}${encodingHint(table)}`);
}
