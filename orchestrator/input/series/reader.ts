import type { SeriesKind } from '../../../agents/common/series.js';
import { pathIn } from '../files/document.js';
import type { Sheet } from './file/grid.js';
import { withoutPadding } from './file/padding.js';
import { readSheets, sheetsNamed } from './file/sheets.js';
import type { Demand } from './file/sieve.js';
import { readDay, type Reading } from './reading.js';
import type { FileSeries } from './settings.js';
import type { InputTable } from './table/table.js';
import { chooseTable, findTables } from './table/tables.js';
import { selectRows } from './table/where.js';
import { unfoldSteps } from './table/wide.js';
import type { Day } from './time/spans.js';
import { findTimeColumns, type TimeColumns } from './time/time-columns.js';
import { buildTimeline, type Timeline } from './time/timeline.js';
import { traceTimeline } from './time/trace.js';
import { chooseColumn, unitOfColumn, type ValueColumn, valueReader } from './values/column.js';

/** Gives the values before the series' scale, offset, min and max. */
export type SeriesReader = (
  series: FileSeries,
  kind: Pick<SeriesKind, 'quantity' | 'isLevel'>,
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

/**
 * Reads series from tables in `folder`. `demand` tells all that will be asked, so that a file is read once,
 * however many series and days use it, and the rest of a large one is not kept.
 */
export function createSeriesReader(folder: string, demand: Demand): SeriesReader {
  const files = remember<Promise<Sheet[]>>();
  const layouts = remember<InputTable[]>();
  const selections = remember<InputTable>();
  const shapes = remember<InputTable | undefined>();
  const timeColumns = remember<TimeColumns | undefined>();
  const timelines = remember<Timeline | undefined>();
  const columns = remember<ValueColumn>();
  const days = remember<Reading>();
  const pathOf = ({ file }: FileSeries): string => pathIn(folder, file);

  async function tableOf(series: FileSeries): Promise<InputTable> {
    const file = pathOf(series);
    const { encoding, where } = series;
    const sheets = await files([file, encoding], () =>
      readSheets(file, encoding, {
        ...demand,
        series: demand.series.filter((other) => pathOf(other) === file),
      }),
    );
    const tables = sheetsNamed(sheets, series.sheet, file).flatMap((sheet) =>
      layouts([file, encoding, sheet.name], () => findTables(withoutPadding(sheet), file)),
    );
    const table = chooseTable(tables, series, file);
    return selections([table.source, table.headerRow, encoding, where], () => selectRows(table, where));
  }

  return async (series, { quantity, isLevel = false }, day) => {
    const { encoding, where, timeZone, dateOrder, timeColumn, timeMarks, rowMinutes, start } = series;
    const written = await tableOf(series);
    const tableKey = [written.source, written.headerRow, encoding, where, timeColumn, rowMinutes];
    const unfolded = shapes([tableKey, series.column], () => unfoldSteps(written, series));
    const table = unfolded ?? written;
    const timeKey = [
      tableKey,
      unfolded && [series.column],
      timeZone,
      dateOrder,
      timeMarks,
      start,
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
    const column = columns(columnKey, () => {
      const column = unfolded ? table.headers.length - 1 : chooseColumn(table, series, times?.columns ?? []);
      const unit = unitOfColumn(table, column, series, quantity, day.currency);
      return { column, unit, read: valueReader(table, column, series) };
    });
    const timeline = timelines(timeKey, () =>
      start === undefined
        ? times && buildTimeline(table, times, series, day)
        : traceTimeline(table, times, { ...series, start }, day),
    );
    return days([columnKey, day, series.year, series.cumulative, isLevel && series.scale], () =>
      readDay({ table, times, timeline, column }, series, day, isLevel),
    );
  };
}
