import { statSync } from 'node:fs';
import { InputError, listSome } from '../../../../protocol/errors.js';
import { LIMITS } from '../../../../protocol/limits.js';
import { readInputFile } from '../../files/document.js';
import { bytePieces } from '../../files/text.js';
import { readDelimited } from './delimited.js';
import { readExcerpt } from './excerpt.js';
import type { Sheet } from './grid.js';
import type { Demand } from './sieve.js';
import { readWorkbook } from './workbook.js';

/** A grid takes some forty times the memory of its text, so only an excerpt of a larger file is kept. */
const WHOLE_FILE_BYTES = 2 * 1024 * 1024;
const WORKBOOK = '504b0304';
const OLD_WORKBOOK = 'd0cf11e0';

const signatureOf = (bytes: Buffer): string => bytes.toString('hex', 0, 4);

function isLargeText(file: string): boolean {
  try {
    const { size } = statSync(file);
    if (size <= WHOLE_FILE_BYTES || size > LIMITS.fileBytes) return false;
    const [start] = bytePieces(file);
    return ![WORKBOOK, OLD_WORKBOOK].includes(signatureOf(start));
  } catch {
    // Reading it whole names the cause.
    return false;
  }
}

export async function readSheets(
  file: string,
  encoding: string | undefined,
  demand: Demand,
): Promise<Sheet[]> {
  return isLargeText(file) ? [readExcerpt(file, encoding, demand)] : readWholeSheets(file, encoding);
}

/** The content tells a workbook from text, whatever the file's name. */
export async function readWholeSheets(file: string, encoding?: string): Promise<Sheet[]> {
  const bytes = readInputFile(file);
  if (signatureOf(bytes) === OLD_WORKBOOK)
    throw new InputError(`${file} is an old or locked workbook. Save it as xlsx or CSV`);
  return signatureOf(bytes) === WORKBOOK ? readWorkbook(bytes, file) : [readDelimited(bytes, file, encoding)];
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
