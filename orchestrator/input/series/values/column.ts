import type { Quantity } from '../../../../agents/common/series.js';
import { InputError } from '../../../../protocol/errors.js';
import type { FileSeries } from '../settings.js';
import { sourceOf } from '../sources.js';
import {
  encodingHint,
  findColumn,
  type InputTable,
  listHeaders,
  placeOf,
  refuseExtraCells,
  sampleOf,
} from '../table/table.js';
import { type DecimalMark, isMissing, isNumber, provenMarks, readNumber } from './numbers.js';
import { statedUnit, valuesUnder } from './stated-unit.js';
import { currencyIn, isOtherCurrency, readUnit, type Unit, unitFor } from './units.js';

const CURRENCY_NAME = /^(currency|währung|valuta|devise|moneda|waluta)$/i;

/** The column that a series names, or the only one with values. */
export function chooseColumn(table: InputTable, { column }: FileSeries, timeColumns: number[]): number {
  if (column !== undefined) return findColumn(table, String(column), 'column');
  const sample = sampleOf(table);
  const columns = [...table.headers.keys()].filter(
    (c) => !timeColumns.includes(c) && sample.some((row) => isNumber(row[c] ?? '')),
  );
  if (columns.length === 1) return columns[0];
  if (!table.headers.some(Boolean))
    throw new InputError(
      `${table.source} has several columns and no header. Add a header row, and set column`,
    );
  throw new InputError(`${placeOf(table, table.headerRow)}: set column to one of ${listHeaders(table)}`);
}

export interface ColumnUnit extends Unit {
  text: string;
  /** Who says so. Nobody does if it is assumed. */
  origin?: string;
}

/** The column that holds a series' values. */
export interface ValueColumn {
  column: number;
  unit: ColumnUnit;
  read: (row: number) => number;
}

export function unitOfColumn(
  table: InputTable,
  column: number,
  series: FileSeries,
  quantity: Quantity,
  currency: string,
): ColumnUnit {
  const header = table.headers[column];
  const source = sourceOf(table);
  const known = source?.unit?.(header, table);
  const text = series.unit ?? known ?? statedUnit(table, column, quantity);
  const isGarbled = !series.unit && /[^ -~]/.test(text ?? header) && !readUnit(text ?? '');
  const place = `${placeOf(table, table.headerRow)}${isGarbled && encodingHint(table) ? ' (if its letters are misread, set encoding)' : ''}`;
  // A unit in a misread code page cannot even be told from a name.
  if (text === undefined && table.isEncodingGuessed && /[([/][^ -~]{2}|£¨/.test(header))
    throw new InputError(`${place}: the header "${header}" may hold a unit. Set encoding or unit`);
  const unit = unitFor(text, quantity, currency, place);
  const named =
    quantity === 'price'
      ? [
          header,
          ...valuesUnder(
            table,
            table.headers.findIndex((name) => CURRENCY_NAME.test(name)),
          ),
        ].flatMap((cell) => currencyIn(String(cell)) ?? [])
      : [];
  const other = (unit.currency ? [unit.currency] : named).find((code) =>
    isOtherCurrency({ ...unit, currency: code }, currency),
  );
  if (!series.unit && series.scale === 1 && other) {
    throw new InputError(
      `${place}: the prices are in ${unit.currency ? text : other}, but the scenario's currency is ${currency}. Change currency, or set scale to the exchange rate, or set unit`,
    );
  }
  if (text === undefined)
    return {
      ...unit,
      text: { power: 'MW', price: `${named[0] ?? currency}/MWh`, ratio: 'pu', carbon: 'kg/MWh' }[quantity],
    };
  return {
    ...unit,
    text,
    origin: series.unit ? 'set' : known ? `as ${source?.name} writes it` : 'in the file',
  };
}

/** What the column proves, else what the whole table does. */
function findDecimalMark(table: InputTable, column: number): DecimalMark | undefined {
  const own = provenMarks(table.body.map((i) => table.rows[i][column]));
  const marks = own.length > 0 ? own : provenMarks(sampleOf(table).flat());
  if (marks.length > 0) return marks.length === 1 ? marks[0] : undefined;
  // Programs that separate with commas write decimal points.
  const hasComma = table.body.some((i) => String(table.rows[i][column]).includes(','));
  return table.separator === ',' && !hasComma ? '.' : undefined;
}

/** A function from a row to its number in the column. */
export function valueReader(
  table: InputTable,
  column: number,
  { decimal }: FileSeries,
): (row: number) => number {
  const mark = decimal ?? findDecimalMark(table, column);
  const header = table.headers[column];
  return (row) => {
    const cell = table.rows[row][column] ?? '';
    const refuse = (fault: string): never => {
      throw new InputError(`${placeOf(table, row)}: ${fault}`);
    };
    refuseExtraCells(table, row);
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
