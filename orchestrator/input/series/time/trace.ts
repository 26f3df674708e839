import { FixedOffsetZone } from 'luxon';
import { InputError } from '../../../../protocol/errors.js';
import { rowNumberOf, SAMPLE_ROWS } from '../file/grid.js';
import type { FileSeries } from '../settings.js';
import { type InputTable, placeOf } from '../table/table.js';
import { adviseWhere } from '../table/where.js';
import { isMissing, isNumber } from '../values/numbers.js';
import { countsHours } from './counter.js';
import type { Day } from './spans.js';
import { DAY, midnightOf, MINUTE, readStamp } from './stamps.js';
import type { TimeColumns } from './time-columns.js';
import { buildTimeline, type Timeline, type TimelineDay } from './timeline.js';
import { instantsIn, offsetOf, zoneNamed } from './zones.js';

/** The clock at `start`, and its offset. */
function readStart(start: string, zoneName: string = 'UTC'): { wallTime: number; offset: number } {
  const { date, order, time = 0, zoneMark } = readStamp(start) ?? {};
  const wallTime = date && order ? midnightOf(date, order) + time : NaN;
  const marked = zoneMark === undefined ? undefined : (offsetOf(zoneMark) ?? NaN);
  if (Number.isNaN(wallTime) || Number.isNaN(marked))
    throw new InputError(`start is "${start}", but must be like 2024-05-12 or 2024-05-12 13:00`);
  if (marked !== undefined) return { wallTime, offset: marked };
  const instants = instantsIn(zoneNamed(zoneName))(wallTime);
  if (instants.length === 1) return { wallTime, offset: (wallTime - instants[0]) / MINUTE };
  throw new InputError(
    `start is "${start}", which the clocks of ${zoneName} skip or repeat. Add its offset, such as +01:00`,
  );
}

/** Labels that change in every row and come again belong to several traces, which take turns. */
function refuseMixedTraces(table: InputTable): void {
  const first = table.body.slice(0, SAMPLE_ROWS);
  const takesTurns = (c: number): boolean => {
    const labels = first.map((i) => table.rows[i][c]);
    return (
      labels.every((label, n) => !isMissing(label) && !isNumber(label) && label !== labels[n - 1]) &&
      labels.lastIndexOf(labels[0]) > 0
    );
  };
  if (![...table.headers.keys()].some(takesTurns)) return;
  throw new InputError(
    `${table.source} holds several traces. ${adviseWhere(table, first.slice(0, 2), []) ?? 'Save one as a file of its own'}`,
  );
}

/** Rows that only their order places, from the time 0. */
function orderedRows(table: InputTable, { where, rowMinutes }: FileSeries, day: Day): TimelineDay {
  refuseMixedTraces(table);
  const { body } = table;
  const numberAt = (n: number): number => rowNumberOf(table, body[n]);
  const afterEmpty = where ? undefined : body.find((_, n) => n > 0 && numberAt(n) > numberAt(n - 1) + 1);
  if (afterEmpty !== undefined) {
    throw new InputError(
      `${placeOf(table, afterEmpty)} follows a row without values, which may stand for an interval and move all later rows. Fill that row in or remove it`,
    );
  }
  const interval = (rowMinutes ?? day.stepMinutes) * MINUTE;
  return { rows: body.map((row, n) => ({ row, wallTime: n * interval })), interval };
}

/** Rows that a column numbers, on past the end of a day. */
function countedRows(table: InputTable, times: TimeColumns, series: FileSeries, day: Day): TimelineDay {
  const isHourly = times.counter && countsHours(table.headers[times.counter.column]);
  const rowMinutes = series.rowMinutes ?? (isHourly ? undefined : day.stepMinutes);
  const { isDated, isCounted, days } = buildTimeline(table, times, { ...series, rowMinutes }, day);
  const counted = days.get(0);
  if (counted && isCounted && !isDated) return counted;
  throw new InputError(
    `${table.source} has times of its own, and start is for rows without any. Remove start`,
  );
}

/** Dates a trace from `start`. Its rows go on evenly when the clocks change. */
export function traceTimeline(
  table: InputTable,
  times: TimeColumns | undefined,
  series: FileSeries & { start: string },
  day: Day,
): Timeline {
  const { rows, interval } = times ? countedRows(table, times, series, day) : orderedRows(table, series, day);
  const { wallTime: start, offset } = readStart(series.start, series.timeZone ?? day.timeZone);
  const marks = series.timeMarks ?? 'start';
  const first = rows.reduce((least, { wallTime }) => Math.min(least, wallTime), Infinity);
  const days = new Map<number, TimelineDay>();
  for (const { row, wallTime: elapsed } of rows) {
    const wallTime = start + elapsed - first - (marks === 'end' ? interval : 0);
    const key = Math.floor(wallTime / DAY);
    const own = days.get(key) ?? { rows: [], interval };
    days.set(key, own);
    own.rows.push({ row, wallTime });
  }
  return {
    days,
    columns: times?.columns ?? [],
    isDated: true,
    isCounted: false,
    hasOffsets: false,
    zone: day.timeZone || series.timeZone || offset !== 0 ? FixedOffsetZone.instance(offset) : undefined,
    zoneOrigin: 'that of start',
    marks,
    isOpenEnded: true,
    longestRow: interval,
    unread: [],
  };
}
