// A data center's tasks from a table with a row for each.
import { InputError, listSome } from '../../../protocol/errors.js';
import { LIMITS } from '../../../protocol/limits.js';
import { pathIn } from '../files/document.js';
import { parseOrExplain } from '../files/explain.js';
import { rowNumberOf, type Sheet } from '../series/file/grid.js';
import { readWholeSheets, sheetsNamed } from '../series/file/sheets.js';
import { fold } from '../series/table/table.js';
import { type Cell, type DecimalMark, isMissing, readNumber } from '../series/values/numbers.js';
import { type DataCenter, type TaskTable, writtenTaskSchema } from './schema.js';
import { bodyOf, soleMark } from './table-body.js';

const NUMBERS = ['cpu', 'hours', 'earliest', 'deadline'];
const CLOCKS = ['from', 'to'];
/** Any other column is refused, since a misspelt deadline would else be ignored. */
const LABELS = ['name', 'id', 'task', 'note', 'comment', 'description'];

/** `CPU [%]` is the column `cpu`, in percent. */
function headingOf(cell: Cell): { key: string; unit: string } {
  const [, key, unit = ''] = /^(.*?) ?(?:[[(](.*)[\])])?$/.exec(fold(String(cell))) ?? [];
  return { key, unit };
}

const isHeader = (row: Cell[]): boolean =>
  ['cpu', 'hours'].every((key) => row.some((cell) => headingOf(cell).key === key));

/** As spreadsheets save a time: `6:00`, `06:00:00`, `10:00 PM`, or `24:00:00`. */
function clockOf(cell: Cell): Cell {
  const [, hours, minutes, half] = /^(\d\d?):(\d\d)(?::00)? ?([ap]m)?$/i.exec(String(cell)) ?? [];
  if (hours === undefined) return cell;
  return `${half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : hours}:${minutes}`;
}

function tasksIn(sheet: Sheet, file: string, decimal?: DecimalMark): DataCenter['tasks'] {
  const at = sheet.rows.findIndex(isHeader);
  const placeOf = (row: number): string => `${file}, row ${rowNumberOf(sheet, row)}`;
  const headings = sheet.rows[at].map(headingOf);
  for (const [c, { key, unit }] of headings.entries()) {
    const name = JSON.stringify(sheet.rows[at][c]);
    if (![...NUMBERS, ...CLOCKS, ...LABELS, ''].includes(key))
      throw new InputError(
        `${placeOf(at)}: the column ${name} is unknown. Use ${listSome([...NUMBERS, ...CLOCKS, 'name'], 7)}`,
      );
    if (key && headings.findIndex((other) => other.key === key) < c)
      throw new InputError(`${placeOf(at)}: there are two columns for ${key}. Remove one`);
    if (NUMBERS.includes(key) && !(key === 'cpu' ? /^(%|pu|share|)$/ : /^(h|hours|)$/).test(unit))
      throw new InputError(
        `${placeOf(at)}: the column ${name} must be in ${key === 'cpu' ? 'shares or %' : 'hours'}`,
      );
  }
  const labels = headings.flatMap(({ key }, c) => (key === '' || LABELS.includes(key) ? [c] : []));
  const body = bodyOf(sheet, at, labels, file);
  if (body.length > LIMITS.tasks)
    throw new InputError(
      `${file} has ${body.length} tasks, but may have at most ${LIMITS.tasks}. Use a workload`,
    );
  const bare = (cell: Cell): Cell => (typeof cell === 'string' ? cell.replace(/\s?%$/, '') : cell);
  const numbers = body.flatMap((i) =>
    sheet.rows[i].filter((_, c) => NUMBERS.includes(headings[c]?.key)).map(bare),
  );
  // No share and no hour of a day reaches a thousand, so a mark is never one between thousands.
  const isShown = (mark: DecimalMark): boolean =>
    numbers.some((cell) => typeof cell === 'string' && cell.includes(mark));
  const mark = decimal ?? soleMark((['.', ','] as const).filter(isShown), file) ?? '.';

  return body.map((i) => {
    const task: Record<string, Cell> = {};
    for (const [c, cell] of sheet.rows[i].entries()) {
      const { key = '', unit = '' } = headings.at(c) ?? {};
      if (isMissing(cell) || LABELS.includes(key) || (!key && c === 0)) continue;
      if (!key)
        throw new InputError(
          `${placeOf(i)}: ${JSON.stringify(cell)} stands under no header. Name every column, and quote numbers that hold the separator`,
        );
      const value = CLOCKS.includes(key) ? undefined : readNumber(key === 'cpu' ? bare(cell) : cell, mark);
      task[key] =
        value === undefined ? clockOf(cell) : unit === '%' || bare(cell) !== cell ? value / 100 : value;
    }
    return parseOrExplain(writtenTaskSchema, task, placeOf(i));
  });
}

export async function readTaskTable(table: TaskTable, folder: string): Promise<DataCenter['tasks']> {
  const file = pathIn(folder, table.file);
  const sheets = sheetsNamed(await readWholeSheets(file, table.encoding), table.sheet, file).filter(
    ({ rows }) => rows.some(isHeader),
  );
  if (sheets.length === 0)
    throw new InputError(`${file} has no header with the columns cpu and hours. Add one`);
  if (sheets.length > 1)
    throw new InputError(`${file} has tasks on ${sheets.length} sheets. Set sheet to one of them`);
  return tasksIn(sheets[0], file, table.decimal);
}
