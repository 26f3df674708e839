import { parse } from 'csv-parse/sync';
import { InputError, messageOf } from '../../../../protocol/errors.js';
import { decodeText } from '../../files/text.js';
import { isStamp, readStamp } from '../time/stamps.js';
import { isNumber } from '../values/numbers.js';
import { readUnit } from '../values/units.js';
import { isValue, SAMPLE_ROWS, type Sheet } from './grid.js';
const COMMENT = /^[ \t]*(?:#|\/\/).*$/gm;
const MARKS = ['\t', ';', '|', ','];
const NO_SEPARATOR = '\x1f';

function split(text: string, delimiter: string): string[][] {
  const options = { delimiter, record_delimiter: '\n', relax_column_count: true, relax_quotes: true };
  const rows: string[][] = parse(text, options);
  for (const row of rows) {
    for (let i = 0; i < row.length; i++) {
      const cell = row[i].trim();
      row[i] = cell.endsWith('"') ? cell.replace(/^=?"(.*)"$/, '$1').trim() : cell;
    }
  }
  return rows;
}

function findSeparator(text: string): string {
  const declared = /^"?sep=(.)/i.exec(text);
  if (declared) return declared[1];
  const lines = text.split('\n', SAMPLE_ROWS).filter((line) => line.replace(COMMENT, '').trim());
  const splitBy = (separator: string): string[][] =>
    lines
      .map((line) => line.replace(/"[^"]*"/g, (quoted) => quoted.slice(1, -1).replaceAll(separator, '\0')))
      .map((line) => line.split(separator).map((cell) => cell.replaceAll('\0', separator).trim()));
  const isData = (row: string[], separator: string): boolean =>
    row.length > 1 && (separator === ' ' ? isStamp(row[0]) : row.some(isValue));
  const fits = (separator: string): boolean => {
    const rows = splitBy(separator);
    const count = rows.filter((row) => isData(row, separator)).length;
    return count > 0 && count >= rows.filter((row) => /\d/.test(row.join())).length / 2;
  };
  // A mark within cells, as in BZN|DK2, is missing from the header, and the true separator sets more values apart.
  const isWithinCells = (mark: string): boolean => {
    const rows = splitBy(mark);
    const first = rows.findIndex((row) => isData(row, mark));
    const valuesBy = (separator: string): number => splitBy(separator).flat().filter(isValue).length;
    return (
      rows[first - 1]?.length === 1 &&
      MARKS.some(
        (other) => lines[first - 1].includes(other) && fits(other) && valuesBy(other) > valuesBy(mark),
      )
    );
  };
  const separator = [...MARKS, ' '].find((mark) => fits(mark) && !isWithinCells(mark)) ?? NO_SEPARATOR;
  if (separator !== ',') return separator;
  // One column with decimal commas looks like two, but for its header: "Load" or "Load, MW".
  const firstValue = lines.findIndex(isNumber);
  if (
    firstValue < 1 ||
    !lines.slice(firstValue).every((line) => isNumber(line.trim()) || !line.includes(','))
  )
    return ',';
  const header = splitBy(',')[firstValue - 1];
  const isUnit = header.length === 2 && readUnit(header[1]) && !/^(share|ratio|-|1)$/i.test(header[1]);
  return header.length === 1 || isUnit ? NO_SEPARATOR : ',';
}

/** How a text file's lines become cells. */
export interface Dialect {
  separator: string;
  /** Each line is one quoted cell, as when a spreadsheet has saved a file that it did not split. */
  isWrapped: boolean;
}

const WRAPPED_LINE = /^"((?:[^"\n]|"")*)"[;,\t]*$/gm;

export function unwrap(text: string): string {
  return text.replace(WRAPPED_LINE, (_, line: string) => line.replaceAll('""', '"'));
}

export function findDialect(text: string): Dialect {
  const lines = text.split('\n', SAMPLE_ROWS).filter((line) => line.trim());
  const wrapped = lines.filter((line) => {
    const inner = unwrap(line);
    return inner !== line && /[,;\t|]/.test(inner) && !isNumber(inner) && !readStamp(inner);
  });
  const isWrapped = wrapped.length > lines.length / 2;
  return { separator: findSeparator(isWrapped ? unwrap(text) : text), isWrapped };
}

export function refuseBinary(text: string, file: string, rowsBefore: number = 0): void {
  if (!text.includes('\0')) return;
  const row = rowsBefore + text.slice(0, text.indexOf('\0')).split('\n').length;
  throw new InputError(
    `${file}, row ${row}: it has a NUL character, so it is not plain text. Save it as CSV or xlsx, or set encoding`,
  );
}

export function splitText(text: string, separator: string, file: string): string[][] {
  // A quote in a comment must not open a field that swallows the rows below.
  const quoted = text.replace(COMMENT, (line) => line.replaceAll('"', ''));
  try {
    return split(quoted, separator);
  } catch (error) {
    throw new InputError(`${file} is not valid CSV: ${messageOf(error)}. Check its quotes`);
  }
}

export function readDelimited(bytes: Buffer, file: string, encoding?: string): Sheet {
  const { text, isGuessed } = decodeText(bytes, encoding);
  refuseBinary(text, file);
  const { separator, isWrapped } = findDialect(text);
  const rows = splitText(isWrapped ? unwrap(text) : text, separator, file);
  return { rows, separator, isEncodingGuessed: isGuessed };
}
