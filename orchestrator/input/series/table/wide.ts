import { InputError, listSome } from '../../../../protocol/errors.js';
import { isValue, rowNumberOf } from '../file/grid.js';
import type { FileSeries } from '../settings.js';
import { findCounter } from '../time/counter.js';
import { readStamp } from '../time/stamps.js';
import { surveyTimes } from '../time/time-columns.js';
import { type Cell, isMissing } from '../values/numbers.js';
import { unitTextIn } from '../values/units.js';
import {
  columnsNamed,
  encodingHint,
  fold,
  type InputTable,
  placeOf,
  refuseExtraCells,
  startsWithName,
} from './table.js';

const NUMBERED =
  /^(h|he|hr|hour|hour ?ending|stunde|hora|heure|p|period|t|q|interval|sp|时段|)[ _]?(\d{1,3})(h|时|点|[ab*])?$/i;
const TIMED = /^(?:t(\d\d)(\d\d)|(\d\d?):(\d\d)(?::00)?(?: ?[-–] ?\d\d?:\d\d)?)$/i;
const HOURLY = /^(h|stunde|t\d{4})|:|[h时点]$/i;
const STEPS_OF_A_DAY = [23, 24, 25, 46, 48, 50, 92, 96, 100, 144, 288];

const withoutUnit = (header: string): string => header.replace(/ ?[[(].*[\])]$/, '');

/** The columns that are named like the steps of a day. */
function stepColumns({ headers }: InputTable): number[] {
  const named = (label: RegExp): number[] =>
    [...headers.keys()].filter((c) => label.test(withoutUnit(headers[c])));
  const numberAt = (c: number): number => Number(NUMBERED.exec(withoutUnit(headers[c]))?.[2]);
  const numbered = named(NUMBERED).sort((a, b) => numberAt(a) - numberAt(b));
  return [named(TIMED), numbered].find(({ length }) => length >= 23) ?? [];
}

/** What a time column would hold for each label, or nothing if they do not run through one day. */
function timesOf(labels: string[]): { header: string; cells: string[] } | undefined {
  if (labels.every((label) => TIMED.test(label))) {
    const cells = labels.map((label) => label.replace(/^t(\d\d)/i, '$1:'));
    return {
      header: 'Time',
      cells: cells.map((cell, n) =>
        n === cells.length - 1 ? cell.replace(/^0?0:00(:00)?$/, '24:00') : cell,
      ),
    };
  }
  const numbers = labels.map((label) => Number(NUMBERED.exec(label)?.[2]));
  const isCounting = numbers[0] <= 1 && numbers.every((number, n) => number === numbers[0] + n);
  if (!isCounting || !STEPS_OF_A_DAY.includes(labels.length)) return undefined;
  return { header: labels.length <= 25 ? 'Hour' : 'Period', cells: numbers.map(String) };
}

/** The day of a report: the one cell above the header that is just a date. */
function dateAbove({ rows, headerRow }: InputTable): Cell | undefined {
  const dates = new Set(
    rows
      .slice(0, headerRow)
      .flat()
      .filter((cell) => {
        const stamp = typeof cell === 'string' ? readStamp(cell) : undefined;
        return stamp?.date && stamp.time === undefined;
      }),
  );
  return dates.size === 1 ? [...dates][0] : undefined;
}

/** In a report with a row per series, `column` names a row by its first cell. */
function rowsLabelled(table: InputTable, name?: string): number[] {
  const labelOf = (i: number): string => String(table.rows[i][0]);
  if (name === undefined && table.headers[0]) return table.body;
  const exact = table.body.filter((i) => name === undefined || fold(labelOf(i)) === fold(name));
  const fitting = exact.length > 0 ? exact : table.body.filter((i) => startsWithName(labelOf(i), name ?? ''));
  if (new Set(fitting.map(labelOf)).size === 1) return fitting;
  const labels = new Set((fitting.length > 0 ? fitting : table.body).map((i) => JSON.stringify(labelOf(i))));
  throw new InputError(
    `${placeOf(table, table.headerRow)}: the table has a row per series and a column per step. Set column to one of ${listSome([...labels], 20)}${encodingHint(table)}`,
  );
}

/** Turns a table with a column per step into one with a row per step, and the values last. Other tables give nothing. */
export function unfoldSteps(table: InputTable, series: FileSeries): InputTable | undefined {
  const { headers, rows } = table;
  const steps = stepColumns(table);
  if (steps.length === 0 || series.rowMinutes === 1440) return undefined;
  const labels = steps.map((c) => withoutUnit(headers[c]));
  const { dates, clocks, parts, hasTimes } = surveyTimes(table, series);
  if (
    dates.some(hasTimes) ||
    clocks.length > 0 ||
    findCounter({ ...table, headers: headers.map((header, c) => (steps.includes(c) ? '' : header)) })
  )
    return undefined;
  const isDated = dates.length > 0 || parts.length > 0;
  const isLabelled = !isDated && steps[0] > 0 && !table.body.some((i) => isValue(rows[i][0]));
  const date = isDated ? undefined : dateAbove(table);
  // Without dates, columns 1 to 24 are more likely buses than hours.
  if (!isDated && !(isLabelled && date) && !HOURLY.test(labels[0])) return undefined;

  const name = series.column?.toString();
  const named = name === undefined ? [] : columnsNamed(table, name);
  if (named.length > 0 && !named.some((c) => steps.includes(c))) return undefined;
  const shape = `${placeOf(table, table.headerRow)}: the table has a column per step, from "${labels[0]}" to "${labels.at(-1)}"`;
  const daily = 'If a column holds one value for a whole day, set column to it and rowMinutes to 1440';
  const times = timesOf(labels);
  if (!times)
    throw new InputError(`${shape}, but they do not count through one day. Number each step once. ${daily}`);
  if (name !== undefined && (named.length > 0 || !isLabelled))
    throw new InputError(
      `${shape}. Remove column to read whole rows, and choose among rows with where. ${daily}`,
    );

  const others = [...headers.keys()].filter((c) => !steps.includes(c));
  const chosen = isLabelled ? rowsLabelled(table, name) : table.body;
  const unit = unitTextIn(headers[steps[0]]);
  const title =
    isLabelled && (name !== undefined || !headers[0])
      ? String(rows[chosen[0]][0])
      : `${labels[0]} to ${labels.at(-1)}`;
  const long = rows.slice(0, table.headerRow + 1);
  const rowNumbers = long.map((_, i) => rowNumberOf(table, i));
  const body: number[] = [];
  for (const i of chosen) {
    refuseExtraCells(table, i);
    const values = steps.map((c) => rows[i][c] ?? '');
    // Columns for the 25th hour are empty on other days.
    while (values.length > 0 && isMissing(values.at(-1))) values.pop();
    values.forEach((value, n) => {
      body.push(long.length);
      long.push([...others.map((c) => rows[i][c] ?? ''), ...(date ? [date] : []), times.cells[n], value]);
      rowNumbers.push(rowNumberOf(table, i));
    });
  }
  return {
    ...table,
    rows: long,
    rowNumbers,
    body,
    headers: [
      ...others.map((c) => headers[c]),
      ...(date ? ['Date'] : []),
      times.header,
      unit ? `${title} [${unit}]` : title,
    ],
  };
}
