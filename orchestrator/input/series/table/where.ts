import { InputError, listSome } from '../../../../protocol/errors.js';
import type { FileSeries } from '../settings.js';
import { type Cell, isMissing, isNumber } from '../values/numbers.js';
import { encodingHint, findColumn, fold, type InputTable } from './table.js';

type Where = FileSeries['where'];

const valuesIn = ({ rows }: InputTable, among: number[], column: number): string[] => [
  ...new Set(among.map((i) => String(rows[i][column] ?? ''))),
];

function listValues(table: InputTable, among: number[], column: number): string {
  const values = valuesIn(table, among, column).filter(Boolean);
  return listSome(
    values.map((value) => JSON.stringify(value.slice(0, 80))),
    20,
  );
}

/** YAML makes a number of 007 and a truth value of True, so spelling and case do not count. */
export function matcherFor(value: string | number | boolean): (cell: Cell | undefined) => boolean {
  const wanted = fold(String(value));
  return (cell = '') => fold(String(cell)) === wanted || (cell !== '' && Number(cell) === value);
}

/** The table with only the rows that a series' `where` asks for. */
export function selectRows(table: InputTable, where: Where = {}): InputTable {
  let { body } = table;
  for (const [name, listed] of Object.entries(where)) {
    const column = findColumn(table, name, 'the key of where');
    const values = [listed].flat();
    const matchers = values.map(matcherFor);
    const matching = body.filter((i) => matchers.some((matches) => matches(table.rows[i][column])));
    const value = values.find((_, n) => !matching.some((i) => matchers[n](table.rows[i][column])));
    if (value !== undefined) {
      throw new InputError(
        `${table.source} has no ${body === table.body ? '' : 'remaining '}row whose "${table.headers[column]}" is "${value}". Set it in where to one of ${listValues(table, body, column)}${encodingHint(table)}`,
      );
    }
    body = matching;
  }
  return { ...table, body };
}

/** Names the columns that split `rivals` into groups of `groupSize` rows, if any do. */
export function adviseWhere(
  table: InputTable,
  rivals: number[],
  ignored: number[],
  groupSize: number = 1,
): string | undefined {
  const { headers, rows, body } = table;
  const groupsBy = (columns: number[]): number =>
    new Set(rivals.map((i) => JSON.stringify(columns.map((c) => rows[i][c])))).size;
  const isText = (c: number): boolean => rivals.some((i) => !isMissing(rows[i][c]) && !isNumber(rows[i][c]));
  const isId = (c: number): boolean =>
    rivals.every((i) => /^\d+$/.test(String(rows[i][c]))) &&
    valuesIn(table, body, c).length <= body.length / 2;
  const candidates = [...headers.keys()].filter((c) => headers[c] && !ignored.includes(c));
  const keys: number[] = [];
  for (const c of [...candidates.filter(isText), ...candidates.filter(isId)]) {
    const groups = groupsBy([...keys, c]);
    if (groups > groupsBy(keys) && groups * groupSize <= rivals.length) keys.push(c);
  }
  if (keys.length === 0 || (groupSize > 1 && groupsBy(keys) * groupSize !== rivals.length)) return undefined;
  const apart = keys.map((c) => `"${headers[c]}" (${listValues(table, body, c)})`);
  const example = keys.map((c) => `${JSON.stringify(headers[c])}: ${JSON.stringify(rows[rivals[0]][c])}`);
  return `The rows differ in ${apart.join(' and in ')}. Choose among them, such as with where: { ${example.join(', ')} }`;
}
