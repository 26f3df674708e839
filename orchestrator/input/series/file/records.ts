import { InputError } from '../../../../protocol/errors.js';
import { textPieces } from '../../files/text.js';
import { type Dialect, refuseBinary, unwrap } from './delimited.js';

const LONGEST_RECORD = 4 * 1024 * 1024;
const LONGEST_QUOTE = 64 * 1024;

/** The first `count` cells of a record, quickly and without tidying. Nothing if a quote is left open. */
export function leadingCells(record: string, separator: string, count: number): string[] | undefined {
  const cells: string[] = [];
  for (let start = 0; cells.length < count && start <= record.length;) {
    let closing = start;
    const isQuoted = record[start] === '"';
    if (isQuoted) {
      closing = record.indexOf('"', start + 1);
      while (closing >= 0 && record[closing + 1] === '"') closing = record.indexOf('"', closing + 2);
      if (closing < 0) return undefined;
    }
    const next = record.indexOf(separator, closing);
    const end = next < 0 ? record.length : next;
    cells.push(isQuoted ? record.slice(start + 1, closing).replaceAll('""', '"') : record.slice(start, end));
    start = end + 1;
  }
  return cells;
}

/** A text file's rows one by one. A line end within quotes does not end a row. */
export function* recordsOf(
  file: string,
  encoding: string,
  { separator, isWrapped }: Dialect,
): Generator<string> {
  let count = 0;
  let partial = '';
  let open = '';
  function* piecesAndEnd(): Generator<string> {
    yield* textPieces(file, encoding);
    if (partial) yield '\n';
  }
  for (const piece of piecesAndEnd()) {
    refuseBinary(piece, file, count);
    const lines = (partial + piece).split('\n');
    partial = lines.pop() ?? '';
    for (const line of lines) {
      const record = open + (isWrapped ? unwrap(line) : line);
      const mayBeOpen = record.includes('"') && !/^[ \t]*(#|\/\/)/.test(record);
      open = mayBeOpen && !leadingCells(record, separator, Infinity) ? `${record}\n` : '';
      if (open.length > LONGEST_QUOTE) break;
      if (open) continue;
      count++;
      yield record;
    }
    if (open.length > LONGEST_QUOTE) break;
    if (partial.length > LONGEST_RECORD)
      throw new InputError(`${file}, row ${count + 1}: it has no end, so the file is not a table`);
  }
  if (open)
    throw new InputError(
      `${file} is not valid CSV: a quote in row ${count + 1} is not closed. Check its quotes`,
    );
}
