import { InputError } from '../../../protocol/errors.js';
import { rowNumberOf } from './file/grid.js';
import type { FileSeries } from './settings.js';
import type { InputTable } from './table/table.js';
import { findOtherDay } from './time/other-year.js';
import { findClockChange } from './time/profile.js';
import { coverDay, dateToRead, type Day, type Span, untimedSpans } from './time/spans.js';
import { MINUTE } from './time/stamps.js';
import type { TimeColumns } from './time/time-columns.js';
import type { Timeline } from './time/timeline.js';
import type { ColumnUnit, ValueColumn } from './values/column.js';
import { meteredEdge, refuseCumulative, risesOver } from './values/cumulative.js';
import { levelsOf, meansOf } from './values/steps.js';

/** One day of a series, and how it was read. */
export interface Reading {
  values: number[];
  column: string;
  rows: { count: number; first: number; last: number };
  unit: ColumnUnit;
  isLevel: boolean;
  /** Absent if the rows have no times. */
  clock?: {
    columns: string[];
    marks: 'start' | 'end';
    /** Absent if the rows serve for every date. */
    date?: string;
    /** With `year`: the day that was read in its place. */
    read?: { date: string; playedHours: number; hours: number };
    zone?: string;
    /** Who says so. Nobody does if the zone is assumed. */
    zoneOrigin?: string;
  };
  /** The number of steps that `min` or `max` changed. */
  clipped: number;
}

/** Where a series is in its table. */
export interface Layout {
  table: InputTable;
  times?: TimeColumns;
  timeline?: Timeline;
  column: ValueColumn;
}

function rowsOf(table: InputTable, spans: Span[]): Reading['rows'] {
  const numbers = [...new Set(spans.map(({ row }) => rowNumberOf(table, row)))].sort((a, b) => a - b);
  return { count: numbers.length, first: numbers[0], last: numbers[numbers.length - 1] };
}

function clockOf({ table, times, timeline }: Layout, { start }: FileSeries, day: Day): Reading['clock'] {
  if (!timeline) return undefined;
  const named = times?.used.map((c) => table.headers[c]) ?? [];
  return {
    columns: start ? [`every ${Number(timeline.longestRow) / MINUTE} minutes from ${start}`] : named,
    marks: timeline.marks,
    date: timeline.isDated ? dateToRead(table, timeline, day) : undefined,
    zone: timeline.hasOffsets ? "each row's offset" : (timeline.zone?.name ?? day.timeZone),
    zoneOrigin: timeline.zoneOrigin,
  };
}

/** The day's rows, and the amount of each in the file's unit. */
function amountsOn(
  { table, times, timeline, column }: Layout,
  { cumulative, rowMinutes }: FileSeries,
  day: Day,
  isPlayed: (span: Span) => boolean,
): { spans: Span[]; amounts: number[] } {
  if (cumulative) {
    if (!timeline?.isDated) {
      throw new InputError(
        `${table.source} has no dates, which cumulative readings need. Add dates${timeline ? '' : ', or set start'}`,
      );
    }
    const cover = coverDay(table, timeline, day, column.column);
    return {
      spans: cover.spans,
      amounts: risesOver(table, column, cover, meteredEdge(table, times, timeline)),
    };
  }
  const all = timeline
    ? coverDay(table, timeline, day, column.column).spans
    : untimedSpans(table, day, rowMinutes);
  const spans = all.filter(isPlayed);
  const amounts = spans.map(({ row }) => column.read(row));
  if (cumulative === undefined) refuseCumulative(table, timeline, column, amounts);
  return { spans, amounts };
}

const hoursIn = ({ steps, stepMinutes }: Day): number => (steps * stepMinutes) / 60;

function readDate(layout: Layout, series: FileSeries, played: Day, isLevel: boolean): Reading {
  const { table, timeline, column } = layout;
  const { unit } = column;
  const change = timeline && findClockChange(timeline, played);
  const day = change?.plainDay ?? played;
  const step = day.stepMinutes * MINUTE;
  const { spans, amounts } = amountsOn(
    { ...layout, timeline: change?.plainTimeline ?? timeline },
    series,
    day,
    ({ start, end }) => change?.plainSteps.some((t) => start < (t + 1) * step && end > t * step) ?? true,
  );
  const hoursOf = ({ start, end }: Span): number => (unit.isEnergy ? (end - start) / (60 * MINUTE) : 1);
  const converted = amounts.map((amount, n) => (amount * unit.factor) / hoursOf(spans[n]));
  const values = isLevel ? levelsOf(spans, converted, day, series.scale) : meansOf(spans, converted, day);
  return {
    values: change?.plainSteps.map((t) => values[t]) ?? values,
    column: table.headers[column.column],
    rows: rowsOf(table, spans),
    unit: series.cumulative ? { ...unit, text: `${unit.text}, as the rise between readings` } : unit,
    isLevel,
    clock: clockOf(layout, series, played),
    clipped: 0,
  };
}

/** One value per step, before the series' scale, offset, min and max. */
export function readDay(layout: Layout, series: FileSeries, played: Day, isLevel: boolean): Reading {
  if (series.year === undefined) return readDate(layout, series, played, isLevel);
  const { day, steps } = findOtherDay(layout.table, layout.timeline, series.year, played, isLevel);
  const { values, clock, ...reading } = readDate(layout, series, day, isLevel);
  const read = { date: day.date, playedHours: hoursIn(played), hours: hoursIn(day) };
  return {
    ...reading,
    values: steps.map((t) => values[t]),
    clock: clock && { ...clock, date: played.date, read },
  };
}
