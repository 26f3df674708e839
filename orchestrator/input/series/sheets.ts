import { parse } from 'csv-parse/sync';
import { InputError, listSome, messageOf } from '../../../protocol/errors.js';
import { readInputFile } from '../files/document.js';
import { decodeText } from '../files/text.js';
import { type Cell, isNumber } from './numbers.js';
import { isStamp } from './stamps.js';
import { readUnit } from './units.js';

/** A grid of cells. Row n of a message is `rows[n - 1]`. */
export interface Sheet {
  name?: string;
  rows: Cell[][];
  separator?: string;
  isEncodingGuessed?: boolean;
}

export const SAMPLE_ROWS = 300;
const COMMENT = /^[ \t]*(?:#|\/\/).*$/gm;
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

export const isValue = (cell: Cell | undefined): boolean =>
  cell !== undefined && (isNumber(cell) || isStamp(cell));

function findSeparator(text: string): string {
  const declared = /^"?sep=(.)/i.exec(text);
  if (declared) return declared[1];
  const lines = text.split('\n', SAMPLE_ROWS).filter((line) => line.replace(COMMENT, '').trim());
  const splitBy = (separator: string): string[][] =>
    lines
      .map((line) => line.replace(/"[^"]*"/g, (quoted) => quoted.slice(1, -1).replaceAll(separator, '\0')))
      .map((line) => line.split(separator).map((cell) => cell.replaceAll('\0', separator).trim()));
  const fits = (separator: string): boolean => {
    const rows = splitBy(separator);
    const isData = (row: string[]): boolean =>
      row.length > 1 && (separator === ' ' ? isStamp(row[0]) : row.some(isValue));
    return (
      rows.filter(isData).length >= rows.filter((row) => /\d/.test(row.join())).length / 2 &&
      rows.some(isData)
    );
  };
  const separator = ['\t', ';', '|', ',', ' '].find(fits) ?? NO_SEPARATOR;
  if (separator !== ',') return separator;
  // One column with decimal commas looks like two, but for its header: "Load" or "Load, MW".
  const firstValue = lines.findIndex(isNumber);
  if (
    firstValue < 1 ||
    !lines.slice(firstValue).every((line) => isNumber(line.trim()) || !line.includes(','))
  )
    return ',';
  const header = splitBy(',')[firstValue - 1];
  return header.length === 1 || (header.length === 2 && readUnit(header[1])) ? NO_SEPARATOR : ',';
}

function readDelimited(bytes: Buffer, file: string, encoding?: string): Sheet {
  const { text, isGuessed } = decodeText(bytes, encoding);
  if (text.includes('\0')) {
    const row = text.slice(0, text.indexOf('\0')).split('\n').length;
    throw new InputError(
      `${file}, row ${row}: it has a NUL character, so it is not plain text. Save it as CSV or xlsx, or set encoding`,
    );
  }
  const separator = findSeparator(text);
  // A quote in a comment must not open a field that swallows the rows below.
  const quoted = text.replace(COMMENT, (line) => line.replaceAll('"', ''));
  try {
    return { rows: split(quoted, separator), separator, isEncodingGuessed: isGuessed };
  } catch (error) {
    throw new InputError(`${file} is not valid CSV: ${messageOf(error)}. Check its quotes`);
  }
}

function cellOf(value: unknown): Cell {
  if (typeof value === 'number') return value;
  if (!(value instanceof Date)) return String(value ?? '').trim();
  if (Number.isNaN(value.getTime())) return '';
  const text = new Date(Math.round(value.getTime() / 1000) * 1000).toISOString();
  // A time of day is stored as a time on the calendar's first day, and 24:00 on its second.
  if (value.getUTCFullYear() < 1905)
    return text.startsWith('1899-12-31T00:00') ? '24:00' : text.slice(11, 19);
  return text.slice(0, 19).replace('T00:00:00', '');
}

async function readWorkbook(bytes: Buffer, file: string): Promise<Sheet[]> {
  const { default: readXlsxFile } = await import('read-excel-file/node');
  try {
    const sheets = await readXlsxFile(bytes);
    return sheets.map(({ sheet, data }) => ({ name: sheet, rows: data.map((row) => row.map(cellOf)) }));
  } catch (error) {
    throw new InputError(`${file} is not an xlsx workbook (${messageOf(error)}). Save it as xlsx or CSV`);
  }
}

/** The content tells a workbook from text, whatever the file's name. */
export async function readSheets(file: string, encoding?: string): Promise<Sheet[]> {
  const bytes = readInputFile(file);
  const signature = bytes.toString('hex', 0, 4);
  if (signature === 'd0cf11e0')
    throw new InputError(`${file} is an old or locked workbook. Save it as xlsx or CSV`);
  return signature === '504b0304' ? readWorkbook(bytes, file) : [readDelimited(bytes, file, encoding)];
}

/** The sheets that a series may mean. */
export function sheetsNamed(sheets: Sheet[], name: string | number | undefined, file: string): Sheet[] {
  if (name === undefined) return sheets;
  const named = sheets.filter((sheet) => sheet.name?.toLowerCase() === String(name).toLowerCase());
  if (named.length > 0) return named;
  if (sheets[0]?.name === undefined) throw new InputError(`${file} is not a workbook. Remove sheet`);
  const names = listSome(
    sheets.map((sheet) => `"${sheet.name}"`),
    20,
  );
  throw new InputError(`${file} has no sheet "${name}". Set sheet to one of ${names}`);
}
