import { InputError } from '../../../../protocol/errors.js';
import { bytePieces, findEncoding, textPieces } from '../../files/text.js';
import { findTables } from '../table/tables.js';
import { findDialect, refuseBinary, splitText } from './delimited.js';
import { SAMPLE_ROWS, type Sheet } from './grid.js';
import { leadingCells, recordsOf } from './records.js';
import { createSieve, type Demand, detached, EVERY_ROW } from './sieve.js';

const HEAD_ROWS = 2 * SAMPLE_ROWS;
const HEAD_LENGTH = 1024 * 1024;
const FOOTER_ROWS = 40;
/** Characters between the rows that are kept to show the file's decimal mark and order of dates. */
const SPOT_CHECK_DISTANCE = 128 * 1024;
/** A time that comes more often than twice is refused, and this many rows show what tells them apart. */
const MOST_RIVALS = 50;
/** Rows without a digit are kept too, since they may head a further table. */
const MOST_TEXT_ROWS = 1000;
const MOST_UNDATED_ROWS = 200_000;

/** The first rows, within a length that very wide tables cannot exceed by much. */
function headOf(records: Iterator<string>): string[] {
  const head: string[] = [];
  for (let length = 0; head.length < HEAD_ROWS && (length < HEAD_LENGTH || head.length < 20);) {
    const next = records.next();
    if (next.done) break;
    head.push(next.value);
    length += next.value.length;
  }
  return head;
}

/** Keeps of a large text file its start, its end, spot checks, and the rows that the demand needs. */
export function readExcerpt(file: string, declared: string | undefined, demand: Demand): Sheet {
  const { name: encoding, isGuessed } = findEncoding(() => bytePieces(file), declared);
  let start = '';
  for (const piece of textPieces(file, encoding)) if ((start += piece).length > HEAD_LENGTH) break;
  refuseBinary(start, file);
  const dialect = findDialect(start);
  const { separator } = dialect;
  const sheetOf = (records: string[]): Sheet => ({
    rows: splitText(`${records.join('\n')}\n`, separator, file),
    separator,
    isEncodingGuessed: isGuessed,
  });
  const records = recordsOf(file, encoding, dialect);
  const head = headOf(records);
  const table = findTables(sheetOf(head), file).at(-1);
  if (!table) {
    records.return(undefined);
    return sheetOf(head);
  }
  const sieve = createSieve(table, demand);

  const kept = new Map(head.map((record, i) => [i + 1, record]));
  const spotChecks = new Map<number, string>();
  const lastOfChoice = new Map<string, { number: number; record: string }>();
  const checkedAt = new Map<string | undefined, number>();
  const rivals = new Map<string, number>();
  const footer: string[] = [];
  let [number, undated, texts, position] = [head.length, 0, 0, 0];
  for (const record of records) {
    footer[++number % FOOTER_ROWS] = record;
    position += record.length;
    const cells = leadingCells(record, separator, sieve.width) ?? [];
    const choice = sieve.choiceOf(cells);
    // Each choice of rows has spot checks of its own, and all share one allowance.
    const checked = checkedAt.get(choice);
    if (checked === undefined || position - checked > SPOT_CHECK_DISTANCE * checkedAt.size) {
      spotChecks.set(number, detached(record));
      checkedAt.set(choice, position);
    }
    if (choice === undefined) continue;
    const isInPeriod = sieve.isInPeriod(cells);
    if (isInPeriod !== undefined) lastOfChoice.set(choice, { number, record });
    if (isInPeriod === false) continue;
    if (isInPeriod === undefined && !/\d/.test(record) && (!record || ++texts > MOST_TEXT_ROWS)) continue;
    if (isInPeriod === undefined && ++undated > MOST_UNDATED_ROWS) {
      throw new InputError(
        `${file} has more than ${MOST_UNDATED_ROWS} rows without a readable date. Write dates like 2024-05-12 13:00, or set timeColumn to the column that has them`,
      );
    }
    if (isInPeriod && choice === EVERY_ROW) {
      const time = sieve.timeOf(cells);
      const count = (rivals.get(time) ?? 0) + 1;
      rivals.set(count === 1 ? detached(time) : time, count);
      if (count > MOST_RIVALS) continue;
    }
    kept.set(number, detached(record));
  }
  for (const last of lastOfChoice.values()) spotChecks.set(last.number, last.record);
  for (let n = Math.max(head.length, number - FOOTER_ROWS) + 1; n <= number; n++)
    kept.set(n, footer[n % FOOTER_ROWS]);
  const rows = [...new Map([...spotChecks, ...kept])].sort(([a], [b]) => a - b);
  const sheet = sheetOf(rows.map(([, record]) => record));
  if (sheet.rows.length !== rows.length) throw new InputError(`${file} is not valid CSV. Check its quotes`);
  return {
    ...sheet,
    rowNumbers: rows.map(([n]) => n),
    spotChecks: new Set([...spotChecks.keys()].filter((n) => !kept.has(n))),
  };
}
