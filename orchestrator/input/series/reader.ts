import { isAbsolute, join } from 'node:path';
import { InputError, listSome } from '../../../protocol/errors.js';
import { chooseColumn, unitOfColumn, valueReader } from './column.js';
import { isMissing } from './numbers.js';
import type { FileSeries } from './settings.js';
import { readSheets, type Sheet, sheetsNamed } from './sheets.js';
import { type Day, type Span, timedSpans, untimedSpans } from './spans.js';
import { MINUTE } from './stamps.js';
import { columnsNamed, findTable, type Table } from './table.js';
import { findTimeColumns } from './time-columns.js';
import { buildTimeline } from './timeline.js';
import type { Quantity } from '../../../agents/vpp/series.js';

export type SeriesReader = (
  series: FileSeries,
  quantity: Quantity,
  day: Day & { currency: string },
) => Promise<number[]>;

/** Works each key out once. */
function remember<T>(): (key: unknown[], make: () => T) => T {
  const values = new Map<string, T>();
  return (key, make) => {
    const text = JSON.stringify(key);
    if (!values.has(text)) values.set(text, make());
    return values.get(text) as T;
  };
}

function chooseTable(tables: Table[], { column }: FileSeries, file: string): Table {
  if (tables.length === 0) throw new InputError(`${file} has no rows of numbers`);
  const fitting = tables.filter(
    (table) => column === undefined || columnsNamed(table, String(column)).length > 0,
  );
  if (tables.length === 1 || fitting.length === 1) return fitting[0] ?? tables[0];
  const names = listSome(
    (fitting.length > 0 ? fitting : tables).map(({ name }) => `"${name}"`),
    20,
  );
  throw new InputError(
    `${file}: ${fitting.length || 'no'} sheets have such a column. Set sheet to one of ${names}`,
  );
}

/** The mean of each step over time, which averages finer rows and holds coarser ones. */
function resample(spans: Span[], valueOf: (span: Span) => number, { steps, stepMinutes }: Day): number[] {
  const step = stepMinutes * MINUTE;
  const means = new Array<number>(steps).fill(0);
  for (const span of spans) {
    const value = valueOf(span);
    for (let t = Math.max(0, Math.floor(span.start / step)); t < steps && t * step < span.end; t++) {
      means[t] += value * ((Math.min(span.end, (t + 1) * step) - Math.max(span.start, t * step)) / step);
    }
  }
  return means;
}

/** Reads series from tables in `folder`. Each file is read once, however many series and days use it. */
export function createSeriesReader(folder: string): SeriesReader {
  const files = remember<Promise<Sheet[]>>();
  const layouts = remember<Table | undefined>();
  const timeColumns = remember<ReturnType<typeof findTimeColumns>>();
  const timelines = remember<ReturnType<typeof buildTimeline> | undefined>();
  const columns = remember<{
    column: number;
    unit: ReturnType<typeof unitOfColumn>;
    read: (row: number) => number;
  }>();
  const days = remember<number[]>();

  return async (series, quantity, day) => {
    const written = series.file.replaceAll('\\', '/');
    const file = isAbsolute(written) ? written : join(folder, written);
    const { encoding, timeZone, dateOrder, timeColumn, timeMarks, rowMinutes, scale, offset } = series;
    const sheets = sheetsNamed(
      await files([file, encoding], () => readSheets(file, encoding)),
      series.sheet,
      file,
    );
    const tables = sheets.flatMap(
      (sheet) => layouts([file, encoding, sheet.name], () => findTable(sheet, file)) ?? [],
    );
    const table = chooseTable(tables, series, file);
    const timeKey = [
      table.source,
      encoding,
      timeZone,
      dateOrder,
      timeColumn,
      timeMarks,
      rowMinutes,
      day.stepMinutes,
    ];
    const columnKey = [
      timeKey,
      series.column,
      series.unit,
      series.decimal,
      scale === 1,
      quantity,
      day.currency,
    ];
    const times = timeColumns(timeKey, () => findTimeColumns(table, series));
    const { column, unit, read } = columns(columnKey, () => {
      const column = chooseColumn(table, series, times?.columns ?? []);
      const unit = unitOfColumn(table, column, series, quantity, day.currency);
      return { column, unit, read: valueReader(table, column, series) };
    });
    const timeline = timelines(timeKey, () => times && buildTimeline(table, times, series, day.stepMinutes));
    const values = days([columnKey, day], () => {
      const hasValue = (row: number): boolean => !isMissing(table.rows[row][column]);
      const spans = timeline
        ? timedSpans(table, timeline, day, hasValue)
        : untimedSpans(table, day, rowMinutes);
      const hoursOf = ({ start, end }: Span): number => (unit.isEnergy ? (end - start) / (60 * MINUTE) : 1);
      return resample(spans, (span) => (read(span.row) * unit.factor) / hoursOf(span), day);
    });
    // Fifteen digits drop the binary noise of a conversion, so that 1150 kW is 1.15 MW.
    const isConverted = unit.factor !== 1 || scale !== 1 || offset !== 0 || unit.isEnergy;
    return values.map((value) => (isConverted ? Number((value * scale + offset).toPrecision(15)) : value));
  };
}
