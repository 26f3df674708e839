// A fleet's table: a row per VPP, under headers that are paths within a VPP.
import { z } from 'zod';
import { InputError } from '../../../protocol/errors.js';
import { rowNumberOf, type Sheet } from '../series/file/grid.js';
import { readWholeSheets, sheetsNamed } from '../series/file/sheets.js';
import { type Cell, type DecimalMark, isMissing, provenMarks, readNumber } from '../series/values/numbers.js';
import { elementOf, fieldOf, formsOf, keysOf, nearestIn } from './paths.js';
import { type Fleet, writtenVppSchema } from './schema.js';
import { ADJUSTMENTS } from './set.js';
import { bodyOf, soleMark } from './table-body.js';

export interface FleetTable {
  /** Empty over a column that is left out. */
  paths: string[];
  /** Where a path takes a number and no name, its cells that are numbers have been read as such. */
  rows: Cell[][];
  placeOf(row: number, column?: string): string;
}

const PLAIN_NUMBER = /^-?\d+(\.\d+)?$/;
const isId = (cell: Cell): boolean => /^id$/i.test(String(cell).trim());

/** Nothing if a VPP has no such path. */
function formsAt(path: string): z.core.$ZodType[] | undefined {
  let schema: z.core.$ZodType | undefined = writtenVppSchema;
  for (const key of keysOf(path)) {
    if (!schema) return undefined;
    const isAdjustment: boolean = ADJUSTMENTS.includes(key) && fieldOf(schema, 'scale') !== undefined;
    schema = isAdjustment ? z.number() : /^(\d+|\*)$/.test(key) ? elementOf(schema) : fieldOf(schema, key);
  }
  return schema && formsOf(schema);
}

/** The path that a header spells, in whatever case. */
function pathOf(cell: Cell, place: string): string {
  const header = String(cell).trim();
  if (header === '' || formsAt(header)) return header;
  const keys = keysOf(header.toLowerCase());
  const series = ADJUSTMENTS.includes(keys[keys.length - 1]) ? keys.splice(-1) : [];
  const nearest = [nearestIn(writtenVppSchema, keys), ...series].join('.');
  if (nearest.toLowerCase() === header.toLowerCase() && formsAt(nearest)) return nearest;
  throw new InputError(
    `${place}: a VPP has no setting ${JSON.stringify(header)}. Did you mean ${nearest}? Else remove the column`,
  );
}

function tableIn(sheet: Sheet, file: string, decimal?: DecimalMark): FleetTable {
  const at = sheet.rows.findIndex((row) => row.some(isId));
  const head = `${file}, row ${rowNumberOf(sheet, at)}`;
  const paths = sheet.rows[at].map((cell) => (isId(cell) ? 'id' : pathOf(cell, head)));
  const twice = paths.find((path, c) => path && paths.indexOf(path) < c);
  if (twice) throw new InputError(`${head}: there are two columns for ${twice}. Remove one`);
  const body = bodyOf(sheet, at, [paths.indexOf('id')], file);
  if (body.length === 0) throw new InputError(`${head} has no row below it. Give each VPP a row`);
  const rows = body.map((i) => sheet.rows[i]);
  const numbers = body.map((i) => rowNumberOf(sheet, i));
  const placeOf: FleetTable['placeOf'] = (row, column) =>
    `${file}, row ${numbers[row]}${column ? `, column ${column}` : ''}`;
  const isNumeric = paths.map((path) => {
    const forms = (path && formsAt(path)) || [];
    return (
      forms.some((form) => form instanceof z.ZodNumber) && !forms.some((form) => form instanceof z.ZodString)
    );
  });
  function* numericCells(): Generator<Cell> {
    for (const row of rows) for (let c = 0; c < row.length; c++) if (isNumeric[c]) yield row[c];
  }
  // Programs that separate with commas write decimal points.
  const mark =
    decimal ?? soleMark(provenMarks(numericCells()), file) ?? (sheet.separator === ',' ? '.' : undefined);

  function valueOf(cell: Cell, row: number, c: number): Cell {
    const refuse = (fault: string): never => {
      throw new InputError(
        `${placeOf(row, paths[c])}: ${JSON.stringify(String(cell).slice(0, 60))} ${fault}`,
      );
    };
    // The first column may be the index that pandas writes.
    if (cell === '' || (!paths[c] && c === 0)) return '';
    if (!paths[c])
      refuse('stands under no header. Name every column, and quote numbers that hold the separator');
    if (paths[c] === 'id') return String(cell);
    if (isNumeric[c] && mark === '.' && PLAIN_NUMBER.test(String(cell))) return Number(cell);
    if (cell !== 'null' && (isMissing(cell) || String(cell).startsWith('#')))
      refuse("is no value. Empty the cell to keep the template's, or write null to remove that");
    const marks: DecimalMark[] = mark ? [mark] : ['.', ','];
    const readings = [...new Set(isNumeric[c] ? marks.flatMap((each) => readNumber(cell, each) ?? []) : [])];
    if (readings.length > 1)
      refuse(`is ambiguous: it may be ${readings.join(' or ')}. Set decimal to "." or ","`);
    if (isNumeric[c] && readings.length === 0 && !/^(null$|[[{])/.test(String(cell)))
      refuse(`is not a number${mark ? ` with the decimal mark "${mark}"` : ''}. Correct it`);
    return readings.at(0) ?? cell;
  }
  rows.forEach((cells, row) => cells.forEach((cell, c) => (cells[c] = valueOf(cell, row, c))));
  return { paths, rows, placeOf };
}

export async function readFleetTable(file: string, { encoding, sheet, decimal }: Fleet): Promise<FleetTable> {
  const sheets = sheetsNamed(await readWholeSheets(file, encoding), sheet, file).filter(({ rows }) =>
    rows.some((row) => row.some(isId)),
  );
  if (sheets.length === 0)
    throw new InputError(`${file} has no header with the column id, or no row below it. Give each VPP a row`);
  if (sheets.length > 1)
    throw new InputError(`${file} has VPPs on ${sheets.length} sheets. Set sheet to one of them`);
  return tableIn(sheets[0], file, decimal);
}
