import { InputError, messageOf } from '../../../../protocol/errors.js';
import type { Cell } from '../values/numbers.js';
import type { Sheet } from './grid.js';

function cellOf(value: unknown): Cell {
  if (typeof value === 'number') return value;
  if (!(value instanceof Date)) return String(value ?? '').trim();
  if (Number.isNaN(value.getTime())) return '';
  const text = new Date(Math.round(value.getTime() / 1000) * 1000).toISOString();
  // A time of day is stored as a time on the calendar's first day, and 24:00 on its second.
  if (value.getUTCFullYear() < 1905)
    return /^(1899-12-31|1904-01-02)T00:00/.test(text) ? '24:00' : text.slice(11, 19);
  return text.slice(0, 19).replace('T00:00:00', '');
}

const ISO_CELL =
  /(<(?:\w+:)?c\b[^>]*\bt=)["']d["']([^>]*(?<!\/)>(?:(?!<\/(?:\w+:)?c>)[^])*?<(?:\w+:)?v>)([^<]+)/g;

/** The library would read a time without a zone on the machine's clock, and drop an offset. */
function pinIsoCell(_: string, before: string, between: string, written: string): string {
  const text = written.trim().replace(/^T?(?=\d\d:)/, '1899-12-30T');
  if (/T.*[+-]/.test(text)) return `${before}"str"${between}${text}`;
  return `${before}"d"${between}${text.replace(/(?<=T.*\d)$/, 'Z')}`;
}

/** Respells the dates that the library misreads. It also knows only "1" for the calendar of 1904. */
async function respellDates(bytes: Buffer): Promise<Buffer> {
  const { unzipSync, zipSync } = await import('fflate');
  const parts = unzipSync(bytes, { filter: ({ name }) => /\.(xml|rels)$/.test(name) });
  let isChanged = false;
  for (const [name, part] of Object.entries(parts)) {
    const xml = Buffer.from(part).toString();
    const respelled = xml
      .replace(/(<(?:\w+:)?workbookPr\b[^>]*\bdate1904=)["']true["']/, '$1"1"')
      .replace(ISO_CELL, pinIsoCell);
    if (respelled === xml) continue;
    parts[name] = Buffer.from(respelled);
    isChanged = true;
  }
  return isChanged ? Buffer.from(zipSync(parts, { level: 1 })) : bytes;
}

export async function readWorkbook(bytes: Buffer, file: string): Promise<Sheet[]> {
  const { default: readXlsxFile } = await import('read-excel-file/node');
  try {
    const sheets = await readXlsxFile(await respellDates(bytes));
    return sheets.map(({ sheet, data }) => ({ name: sheet, rows: data.map((row) => row.map(cellOf)) }));
  } catch (error) {
    throw new InputError(`${file} is not an xlsx workbook (${messageOf(error)}). Save it as xlsx or CSV`);
  }
}
