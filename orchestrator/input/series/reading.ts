import { rowNumberOf } from './file/grid.js';
import type { Table } from './table/table.js';
import { dateToRead, type Day, type Span } from './time/spans.js';
import type { TimeColumns } from './time/time-columns.js';
import type { Timeline } from './time/timeline.js';
import type { ColumnUnit } from './values/column.js';

/** One day of a series, and how it was read. */
export interface Reading {
  values: number[];
  column: string;
  rows: { count: number; first: number; last: number };
  unit: ColumnUnit;
  /** Absent if the rows have no times. */
  clock?: {
    columns: string[];
    marks: 'start' | 'end';
    /** Absent if the rows serve for every date. */
    date?: string;
    zone?: string;
    /** Who says so. Nobody does if the zone is assumed. */
    zoneOrigin?: string;
  };
  /** The number of steps that `min` or `max` changed. */
  clipped: number;
}

export function rowsOf(table: Table, spans: Span[]): Reading['rows'] {
  const numbers = [...new Set(spans.map(({ row }) => rowNumberOf(table, row)))].sort((a, b) => a - b);
  return { count: numbers.length, first: numbers[0], last: numbers[numbers.length - 1] };
}

export function clockOf(table: Table, times: TimeColumns, timeline: Timeline, day: Day): Reading['clock'] {
  return {
    columns: times.used.map((c) => table.headers[c]),
    marks: timeline.marks,
    date: timeline.isDated ? dateToRead(table, timeline, day) : undefined,
    zone: timeline.hasOffsets ? "each row's offset" : (timeline.zone?.name ?? day.timeZone),
    zoneOrigin: timeline.zoneOrigin,
  };
}
