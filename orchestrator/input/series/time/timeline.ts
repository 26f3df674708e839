import type { Zone } from 'luxon';
import { InputError } from '../../../../protocol/errors.js';
import { rowNumberOf } from '../file/grid.js';
import type { FileSeries } from '../settings.js';
import { type Source, sourceOf } from '../sources.js';
import { type InputTable, placeOf } from '../table/table.js';
import { applyCounter, isCounted } from './counter.js';
import { dateOf, type DateOrder, DAY, midnightOf, MINUTE, readStamp, type Stamp } from './stamps.js';
import type { TimeColumns } from './time-columns.js';
import { offsetOf, zoneNamed } from './zones.js';

export interface TimedRow {
  row: number;
  /** The clock at the row's start, as if it were UTC. Without a date, on the day 0. */
  wallTime: number;
  /** Minutes ahead of UTC, if the row says so. */
  offset?: number;
  /** Whether it is in the second pass of a repeated hour, if a flag says so. */
  isRepeat?: boolean;
}

export interface TimelineDay {
  /** Oldest first, if the file has any order. */
  rows: TimedRow[];
  /** The length of each row, in milliseconds. */
  interval: number;
}

/** A table's rows by the day on their own clock, counted from 1970. */
export interface Timeline {
  days: Map<number, TimelineDay>;
  /** The columns that hold times. */
  columns: number[];
  isDated: boolean;
  /** The rows count intervals from midnight, so they go on evenly when the clock changes. */
  isCounted: boolean;
  hasOffsets: boolean;
  zone?: Zone;
  /** Who says that the times are in `zone`, or have offsets. */
  zoneOrigin?: string;
  /** The edge of its interval that a row's time names. */
  marks: 'start' | 'end';
  /** Neither a counter nor an end gives a row's length, so rows may come at any times. */
  isOpenEnded: boolean;
  /** How long such a row may hold, if the series says so. */
  longestRow?: number;
  /** Rows without a readable time, such as totals. They matter only if a day has a gap. */
  unread: number[];
}

interface StampedRow {
  row: number;
  stamp: Stamp;
}

export function commonest(values: number[]): number | undefined {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || a[0] - b[0])[0]?.[0];
}

function spacingOf(rows: TimedRow[]): number | undefined {
  const times = Float64Array.from(rows, ({ wallTime }) => wallTime).sort();
  return commonest(Array.from(times, (time, n) => time - times[n - 1]).filter((gap) => gap > 0));
}

/** An inclusive end, such as 00:59 or 00:59:59, stops a minute or a second short of the next row. */
function roundUpEnd(time: number, spacing: number): number {
  const short = (spacing - (time % spacing)) % spacing;
  return short === MINUTE || short === 1000 ? time + short : time;
}

function findDateOrder(table: InputTable, times: TimeColumns, stamped: StampedRow[]): DateOrder {
  const open = stamped.filter(({ stamp }) => stamp.date && !stamp.order);
  const [dayFirst, monthFirst] = [0, 1].map((n) => open.find(({ stamp }) => (stamp.date?.[n] ?? 0) > 12));
  const doubtful = open.find(({ stamp }) => stamp.date?.[0] !== stamp.date?.[1]);
  if (!doubtful) return 'dmy';
  if (dayFirst && monthFirst) {
    throw new InputError(
      `${placeOf(table, dayFirst.row)} has the day first, but row ${rowNumberOf(table, monthFirst.row)} the month. Write all dates alike, or set dateOrder`,
    );
  }
  if (monthFirst) return 'mdy';
  if (dayFirst || doubtful.stamp.isDotted) return 'dmy';
  const [text] = times.textsOf(table.rows[doubtful.row]);
  throw new InputError(
    `${placeOf(table, doubtful.row)}: "${text}" is ambiguous: the day or the month may come first. Set dateOrder to dmy or mdy`,
  );
}

/** The series' setting, else what the file states, else what its source is known to use. */
function zoneOf(
  table: InputTable,
  times: TimeColumns,
  series: FileSeries,
  source?: Source,
): Pick<Timeline, 'zone' | 'zoneOrigin'> {
  if (series.timeZone) return { zone: zoneNamed(series.timeZone), zoneOrigin: 'set' };
  if (typeof times.zone === 'object') return { zone: times.zone, zoneOrigin: 'in the file' };
  const known = source?.zone(table);
  if (known) return { zone: zoneNamed(known), zoneOrigin: `as ${source?.name} writes it` };
  if (times.zone === undefined) return {};
  throw new InputError(
    `${placeOf(table, table.headerRow)}: "${times.zone}" may mean several zones. Set the series' timeZone, such as America/Chicago or UTC-6`,
  );
}

/** Rows from 00:15 to 00:00 look like whole days dated by their ends, but might not be. */
function refuseLikelyEnds(table: InputTable, rows: TimedRow[], interval: number): void {
  const [first, last] = [rows[0], rows[rows.length - 1]];
  if (rows.length < 2 || first.wallTime % DAY !== interval || last.wallTime % DAY !== 0) return;
  throw new InputError(
    `${placeOf(table, first.row)}: the times start one interval after midnight and stop at midnight, so each may be the end of its interval. Set timeMarks to end or start`,
  );
}

export function buildTimeline(
  table: InputTable,
  times: TimeColumns,
  series: FileSeries,
  { stepMinutes, timeZone }: { stepMinutes: number; timeZone?: string },
): Timeline {
  const source = sourceOf(table);
  const flag = table.headers.findIndex((header) => source?.repeatFlag?.test(header));
  const { counter } = times;
  const unread: number[] = [];
  const stamped: StampedRow[] = [];
  const lengths = new Map<number, number>();
  for (const row of table.body) {
    const [start = '', end] = times.textsOf(table.rows[row]);
    const stamp = start === '' && counter !== undefined ? {} : readStamp(start);
    if (!stamp || (counter !== undefined && !isCounted(table.rows[row], counter))) unread.push(row);
    else stamped.push({ row, stamp });
    // Only the end's clock is used: exports get its date wrong around a change of the clocks.
    const endStamp = stamp && end ? readStamp(end) : undefined;
    if (endStamp) lengths.set(row, ((endStamp.time ?? 0) - (stamp?.time ?? 0) + DAY) % DAY || DAY);
  }
  const isDated = stamped.some(({ stamp }) => stamp.date);
  const order = series.dateOrder ?? findDateOrder(table, times, stamped);
  const rows: TimedRow[] = [];
  for (const { row, stamp } of stamped) {
    const midnight = stamp.date ? midnightOf(stamp.date, stamp.order ?? order) : isDated ? NaN : 0;
    const mark = series.timeZone ? undefined : stamp.zoneMark;
    const offset = mark === undefined ? undefined : offsetOf(mark);
    if (mark !== undefined && offset === undefined) {
      throw new InputError(`${placeOf(table, row)}: the zone "${mark}" is unknown. Set the series' timeZone`);
    }
    const cells = table.rows[row];
    const zoneCell = timeZone && !series.timeZone ? cells[times.zoneColumn ?? -1] : undefined;
    const isRepeat = flag < 0 ? undefined : /^(y|true)/i.test(String(cells[flag]));
    const wallTime = midnight + (stamp.time ?? 0);
    if (Number.isNaN(midnight)) unread.push(row);
    else
      rows.push({
        row,
        wallTime,
        offset: offset ?? (zoneCell ? offsetOf(String(zoneCell)) : undefined),
        isRepeat,
      });
  }
  const midnights = counter && new Map(rows.map(({ row, wallTime }) => [row, wallTime]));
  const counted = counter && applyCounter(table, counter, rows, series, isDated ? undefined : stepMinutes);
  const trend = rows.reduce(
    (sum, { wallTime }, n) => sum + Math.sign(wallTime - (rows[n - 1]?.wallTime ?? wallTime)),
    0,
  );
  if (trend < 0) rows.reverse();

  const fixed = series.rowMinutes ? series.rowMinutes * MINUTE : counted;
  const hasClock = stamped.some(({ stamp }) => stamp.time !== undefined);
  const consecutive = rows.filter(({ row }) => !table.spotChecks?.has(rowNumberOf(table, row)));
  const usual = fixed ?? Math.min(DAY, spacingOf(consecutive) ?? (hasClock ? stepMinutes * MINUTE : DAY));
  const hasClosing = stamped.some(({ stamp }) => stamp.time === DAY);
  const reachesMidnight = hasClosing && !stamped.some(({ stamp }) => stamp.time === 0);
  const marks = series.timeMarks ?? (times.isEndOnly || reachesMidnight ? 'end' : 'start');
  const isSettled = series.timeMarks || marks === 'end' || times.isStart || counted || lengths.size > 0;
  const isInside = source?.stampsInside && !series.timeMarks;
  const isEnded = marks === 'end' && counted === undefined;
  if (!isSettled && !isInside) refuseLikelyEnds(table, rows, usual);
  const days = new Map<number, TimelineDay>();
  for (const timed of rows) {
    if (isInside) timed.wallTime = Math.floor(timed.wallTime / usual) * usual;
    if (isEnded && usual > 2 * MINUTE) timed.wallTime = roundUpEnd(timed.wallTime, usual);
    // Without dates, the midnight that ends a day is written like the one that starts it.
    if (isEnded && !isDated && !hasClosing && timed.wallTime === 0) timed.wallTime = DAY;
    // The 25th hour of a counted day, and a row that ends at midnight, still belong to that day.
    const within = midnights?.get(timed.row) ?? timed.wallTime - Number(isEnded);
    const key = isDated ? Math.floor(within / DAY) : 0;
    const day = days.get(key) ?? { rows: [], interval: usual };
    days.set(key, day);
    day.rows.push(timed);
  }
  if (fixed === undefined) {
    // Markets change their resolution. One day alone with wider spacing has gaps instead.
    const spacings = new Map([...days].map(([key, day]) => [key, spacingOf(day.rows)]));
    for (const [key, day] of days) {
      const own = spacings.get(key);
      const isShared =
        own !== undefined && (own < usual || [key - 1, key + 1].some((other) => spacings.get(other) === own));
      const isFull = own !== undefined && day.rows.length * own >= DAY - 60 * MINUTE;
      const stated = commonest(day.rows.flatMap(({ row }) => lengths.get(row) ?? []));
      day.interval =
        stated === undefined ? (isShared && isFull ? own : usual) : roundUpEnd(stated, own ?? usual);
    }
  }
  if (isEnded) for (const day of days.values()) for (const timed of day.rows) timed.wallTime -= day.interval;
  const hasOffsets = rows.length > 0 && rows.every(({ offset }) => offset !== undefined);
  return {
    days,
    columns: times.columns,
    isDated,
    isCounted: counted !== undefined,
    hasOffsets,
    // A scenario without a zone plays the day of the source's own clock.
    ...(hasOffsets
      ? { zoneOrigin: 'in the file' }
      : zoneOf(table, times, series, timeZone ? source : undefined)),
    marks: isEnded ? 'end' : 'start',
    isOpenEnded: counted === undefined && lengths.size === 0,
    longestRow: fixed,
    unread,
  };
}

export function coverageOf({ days }: Timeline): string {
  const keys = [...days.keys()].sort((a, b) => a - b);
  if (keys.length === 0) return 'it has no readable time';
  return `its rows run from ${dateOf(keys[0] * DAY)} to ${dateOf(keys[keys.length - 1] * DAY)}`;
}
