import { clamp } from '../../../agents/common/numbers.js';
import type { Quantity } from '../../../agents/common/series.js';
import { InputError, listSome } from '../../../protocol/errors.js';
import { pathIn } from '../files/document.js';
import type { Sheet } from './file/grid.js';
import { readSheets, sheetsNamed } from './file/sheets.js';
import type { Demand } from './file/sieve.js';
import { clockOf, type Reading, rowsOf } from './reading.js';
import type { FileSeries } from './settings.js';
import { columnsNamed, findTable, type Table } from './table/table.js';
import { selectRows } from './table/where.js';
import { unfoldSteps } from './table/wide.js';
import { type Day, type Span, timedSpans, untimedSpans } from './time/spans.js';
import { MINUTE } from './time/stamps.js';
import { findTimeColumns, type TimeColumns } from './time/time-columns.js';
import { buildTimeline, type Timeline } from './time/timeline.js';
import { chooseColumn, type ColumnUnit, unitOfColumn, valueReader } from './values/column.js';

export type SeriesReader = (
  series: FileSeries,
  quantity: Quantity,
  day: Day & { currency: string },
) => Promise<Reading>;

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

/** Applies the series' scale, offset, min and max. */
function adjust(
  { values, ...reading }: Reading,
  { scale, offset, min = -Infinity, max = Infinity }: FileSeries,
): Reading {
  if (min > max) throw new InputError(`min is ${min}, which is above max, ${max}. Swap the two`);
  // Fifteen digits drop the binary noise of a conversion, so that 1150 kW is 1.15 MW.
  const isConverted = reading.unit.factor !== 1 || scale !== 1 || offset !== 0 || reading.unit.isEnergy;
  const scaled = values.map((value) =>
    isConverted ? Number((value * scale + offset).toPrecision(15)) : value,
  );
  return {
    ...reading,
    values: scaled.map((value) => clamp(value, min, max)),
    clipped: scaled.filter((value) => value < min || value > max).length,
  };
}

/**
 * Reads series from tables in `folder`. `demand` tells all that will be asked, so that a file is read once,
 * however many series and days use it, and the rest of a large one is not kept.
 */
export function createSeriesReader(folder: string, demand: Demand): SeriesReader {
  const files = remember<Promise<Sheet[]>>();
  const layouts = remember<Table | undefined>();
  const selections = remember<Table>();
  const shapes = remember<Table | undefined>();
  const timeColumns = remember<TimeColumns | undefined>();
  const timelines = remember<Timeline | undefined>();
  const columns = remember<{ column: number; unit: ColumnUnit; read: (row: number) => number }>();
  const days = remember<Reading>();
  const pathOf = ({ file }: FileSeries): string => pathIn(folder, file);

  async function tableOf(series: FileSeries): Promise<Table> {
    const file = pathOf(series);
    const { encoding, where } = series;
    const sheets = await files([file, encoding], () =>
      readSheets(file, encoding, {
        ...demand,
        series: demand.series.filter((other) => pathOf(other) === file),
      }),
    );
    const tables = sheetsNamed(sheets, series.sheet, file).flatMap(
      (sheet) => layouts([file, encoding, sheet.name], () => findTable(sheet, file)) ?? [],
    );
    const table = chooseTable(tables, series, file);
    return selections([table.source, encoding, where], () => selectRows(table, where));
  }

  return async (series, quantity, day) => {
    const { encoding, where, timeZone, dateOrder, timeColumn, timeMarks, rowMinutes } = series;
    const written = await tableOf(series);
    const tableKey = [written.source, encoding, where, timeColumn, rowMinutes];
    const unfolded = shapes([tableKey, series.column], () => unfoldSteps(written, series));
    const table = unfolded ?? written;
    const timeKey = [
      tableKey,
      unfolded && [series.column],
      timeZone,
      dateOrder,
      timeMarks,
      day.stepMinutes,
      day.timeZone,
    ];
    const columnKey = [
      timeKey,
      series.column,
      series.unit,
      series.decimal,
      series.scale === 1,
      quantity,
      day.currency,
    ];
    const times = timeColumns(timeKey, () => findTimeColumns(table, series));
    const { column, unit, read } = columns(columnKey, () => {
      const column = unfolded ? table.headers.length - 1 : chooseColumn(table, series, times?.columns ?? []);
      const unit = unitOfColumn(table, column, series, quantity, day.currency);
      return { column, unit, read: valueReader(table, column, series) };
    });
    const timeline = timelines(timeKey, () => times && buildTimeline(table, times, series, day));
    const reading = days([columnKey, day], () => {
      const spans = timeline
        ? timedSpans(table, timeline, day, column)
        : untimedSpans(table, day, rowMinutes);
      const hoursOf = ({ start, end }: Span): number => (unit.isEnergy ? (end - start) / (60 * MINUTE) : 1);
      return {
        values: resample(spans, (span) => (read(span.row) * unit.factor) / hoursOf(span), day),
        column: table.headers[column],
        rows: rowsOf(table, spans),
        unit,
        clock: times && timeline && clockOf(table, times, timeline, day),
        clipped: 0,
      };
    });
    return adjust(reading, series);
  };
}
