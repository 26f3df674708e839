import { InputError } from '../../../../protocol/errors.js';
import type { FileSeries } from '../settings.js';
import { type InputTable, placeOf, sampleOf } from '../table/table.js';
import type { Cell } from '../values/numbers.js';
import { MINUTE } from './stamps.js';
import type { TimedRow } from './timeline.js';

/** The columns that number the intervals of a day. */
export interface Counter {
  column: number;
  /** Numbers the intervals within each hour of `column`. */
  partColumn?: number;
}

const QUALIFIER = /^(delivery|settlement|trading|trade|opr|operating|market)[ _]?/i;
const HOUR_NAME = /^(hour|hr|h|he|stunde|heure|hora|小时)/i;
const COUNTER_NAME =
  /^(hours?|hr|h|he|stunde|heure|hora|period[eo]?|interval|step|t|time|zeit|小时|时段|时点|時刻コード|コマ)(?:$|[^a-z]|ending)/i;
const PART_NAME = /^(interval|quarter)/i;
const PARTS_OF_AN_HOUR = [2, 3, 4, 6, 12];

const bare = (header: string): string => header.replace(QUALIFIER, '');
const countIn = (cell: Cell | undefined): number =>
  Number(/^(?:HE? ?)?(\d{1,4})(?:\*|[.,]0)?$/i.exec(String(cell))?.[1]);
const greatest = (counts: number[]): number =>
  counts.reduce((most, count) => (count > most ? count : most), 0);

export const countsHours = (header: string): boolean => HOUR_NAME.test(bare(header));

export function isHourName(header: string): boolean {
  return countsHours(header) || /^(time|zeit|period|时段)$/i.test(header);
}

/** `chosen` is the series' time column. */
export function findCounter(table: InputTable, chosen?: number): Counter | undefined {
  const { headers, rows, body } = table;
  const sample = sampleOf(table);
  const hasCounts = (c: number): boolean =>
    sample.filter((row) => countIn(row[c]) >= 0).length > sample.length / 2;
  const named = (name: RegExp): number[] =>
    [...headers.keys()].filter((c) => name.test(bare(headers[c])) && hasCounts(c));
  const counters = chosen !== undefined && hasCounts(chosen) ? [chosen] : named(COUNTER_NAME);
  if (counters.length === 0) return undefined;
  const hour = counters.find((c) => countsHours(headers[c]));
  const part = named(PART_NAME).at(0);
  if (hour === undefined || part === undefined) return { column: counters[0] };
  const counts = new Set(body.map((i) => countIn(rows[i][part])).filter((count) => count >= 0));
  const isWithinHour = PARTS_OF_AN_HOUR.includes(counts.size) && greatest([...counts]) <= counts.size;
  if (isWithinHour) return { column: hour, partColumn: part };
  return { column: counts.size > 25 && chosen !== hour ? part : hour };
}

export function isCounted(cells: Cell[], { column, partColumn = column }: Counter): boolean {
  return countIn(cells[column]) >= 0 && countIn(cells[partColumn]) >= 0;
}

/** Each row's count from 0, whether the column starts at 0 or 1. */
function countsOf(table: InputTable, rows: TimedRow[], column: number): number[] {
  const counts = rows.map(({ row }) => countIn(table.rows[row][column]));
  const first = counts.includes(0) ? 0 : 1;
  return counts.map((count) => count - first);
}

/** Turns the counter of each row into a time, and gives the length of one count. */
export function applyCounter(
  table: InputTable,
  { column, partColumn }: Counter,
  rows: TimedRow[],
  series: FileSeries,
  undatedInterval?: number,
): number {
  const parts = partColumn === undefined ? [] : countsOf(table, rows, partColumn);
  const perHour = greatest(parts) + 1;
  const counts = countsOf(table, rows, column).map((count, n) => count * perHour + (parts[n] ?? 0));
  const perDay = greatest(counts) + 1;
  const header = table.headers[column];
  const fitting = countsHours(header)
    ? 60 / perHour
    : [60, 30, 15, 10, 5, 1].find((minutes) => Math.abs(perDay * minutes - 1440) <= 60);
  const minutes = series.rowMinutes ?? fitting ?? undatedInterval;
  if (minutes === undefined) {
    throw new InputError(
      `${placeOf(table, table.headerRow)}: "${header}" counts to ${perDay}, which does not tell how long a row is. Set rowMinutes`,
    );
  }
  rows.forEach((timed, n) => (timed.wallTime += counts[n] * minutes * MINUTE));
  return minutes * MINUTE;
}
