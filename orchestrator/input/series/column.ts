import type { Quantity } from '../../../agents/vpp/series.js';
import { InputError } from '../../../protocol/errors.js';
import { type Cell, type DecimalMark, isMissing, isNumber, provenMarks, readNumber } from './numbers.js';
import type { FileSeries } from './settings.js';
import { encodingHint, findColumn, listHeaders, placeOf, sampleOf, type Table } from './table.js';
import { isOtherCurrency, looksLikeUnit, readUnit, type Unit, unitFor, unitTextIn } from './units.js';

/** The column that a series names, or the only one with values. */
export function chooseColumn(table: Table, { column }: FileSeries, timeColumns: number[]): number {
  if (column !== undefined) return findColumn(table, String(column), 'column');
  const sample = sampleOf(table);
  const columns = [...table.headers.keys()].filter(
    (c) => !timeColumns.includes(c) && sample.some((row) => isNumber(row[c] ?? '')),
  );
  if (columns.length === 1) return columns[0];
  throw new InputError(`${placeOf(table, table.headerRow)}: set column to one of ${listHeaders(table)}`);
}

/** From the header, else a column of units, else the lines above the header. */
function statedUnit(table: Table, column: number): string | undefined {
  const { headers, preamble } = table;
  const inHeader = unitTextIn(headers[column]);
  if (inHeader) return inHeader;
  const unitColumn = headers.findIndex((header) => /^(units?|einheit)$/i.test(header));
  const units = new Set(table.body.map((i) => table.rows[i][unitColumn]).filter((cell) => !isMissing(cell)));
  if (units.size > 0) return [...units].slice(0, 3).join(' and ');
  const name = headers[column].replace(/[^\p{L}\d ]/gu, '\\$&').replaceAll('\\_', '_');
  const patterns = [
    new RegExp(`(?:^|\\W)${name}(?: in |: )([^\\s,;}]+)`, 'i'),
    /(?:units?|einheit|values|werte)(?: are)?(?: in |[:,=] ?)([^\s,;}]+)/i,
  ];
  const stated = patterns.flatMap((pattern) =>
    preamble.flatMap((line) => pattern.exec(line)?.[1].replace(/[.)]+$/, '') ?? []),
  );
  const inTitles = new Set(
    preamble
      .flatMap((line) => /(?:[[(]| in )([^\s\])]+)/.exec(line)?.[1] ?? [])
      .filter((text) => readUnit(text)),
  );
  return (
    stated.find((text) => readUnit(text) ?? looksLikeUnit(text)) ?? ([...inTitles].join(' and ') || undefined)
  );
}

export function unitOfColumn(
  table: Table,
  column: number,
  series: FileSeries,
  quantity: Quantity,
  currency: string,
): Unit {
  const text = series.unit ?? statedUnit(table, column);
  const isGarbled = !series.unit && /[^ -~]/.test(text ?? '') && !readUnit(text ?? '');
  const place = `${placeOf(table, table.headerRow)}${isGarbled && encodingHint(table) ? ' (if its letters are misread, set encoding)' : ''}`;
  const unit = unitFor(text, quantity, currency, place);
  if (!series.unit && series.scale === 1 && isOtherCurrency(unit, currency)) {
    throw new InputError(
      `${place}: the prices are in ${text}, but the scenario's currency is ${currency}. Change currency, or set scale to the exchange rate, or set unit`,
    );
  }
  return unit;
}

/** What the column proves, else what the whole table does. */
function findDecimalMark(table: Table, column: number): DecimalMark | undefined {
  const own = provenMarks(table.body.map((i) => table.rows[i][column]));
  const marks = own.length > 0 ? own : provenMarks(sampleOf(table).flat());
  if (marks.length > 0) return marks.length === 1 ? marks[0] : undefined;
  // Programs that separate with commas write decimal points.
  const hasComma = table.body.some((i) => String(table.rows[i][column]).includes(','));
  return table.separator === ',' && !hasComma ? '.' : undefined;
}

/** A function from a row to its number in the column. */
export function valueReader(table: Table, column: number, { decimal }: FileSeries): (row: number) => number {
  const mark = decimal ?? findDecimalMark(table, column);
  const header = table.headers[column];
  const widthOf = (cells: Cell[]): number =>
    cells.reduce<number>((width, cell, c) => (cell === '' ? width : c + 1), 0);
  const width = widthOf(table.headers) || table.headers.length;
  return (row) => {
    const cells = table.rows[row];
    const cell = cells[column] ?? '';
    const refuse = (fault: string): never => {
      throw new InputError(`${placeOf(table, row)}: ${fault}`);
    };
    if (table.separator && cells.slice(width).some((extra) => isNumber(extra))) {
      refuse(
        `it has ${widthOf(cells)} cells, but the header has ${width}. Name every column, and quote numbers that hold the separator`,
      );
    }
    if (isMissing(cell))
      refuse(
        `there is a gap: "${header}" is ${cell === '' ? 'empty' : `"${cell}"`}. Fill it in or choose another date`,
      );
    const marks: DecimalMark[] = mark ? [mark] : ['.', ','];
    const readings = [...new Set(marks.flatMap((each) => readNumber(cell, each) ?? []))];
    const shown = `${JSON.stringify(String(cell).slice(0, 60))} in "${header}"`;
    if (readings.length > 1)
      refuse(`${shown} is ambiguous: it may be ${readings.join(' or ')}. Set decimal to "." or ","`);
    if (readings.length === 0) {
      refuse(
        `${shown} is not a number${isNumber(cell) ? ` with the decimal mark "${mark}". Check decimal` : '. Correct it'}`,
      );
    }
    return readings[0];
  };
}
