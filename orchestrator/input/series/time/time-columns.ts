import type { Zone } from 'luxon';
import { InputError } from '../../../../protocol/errors.js';
import type { FileSeries } from '../settings.js';
import { PUBLICATION_TIME } from '../sources.js';
import { columnsNamed, findColumn, type InputTable, listHeaders, placeOf, sampleOf } from '../table/table.js';
import { type Cell, isMissing, readNumber } from '../values/numbers.js';
import { type Counter, findCounter, isHourName } from './counter.js';
import { isEndName, isStartName, isTimeName } from './names.js';
import { DAY, readStamp, splitRange, type Stamp } from './stamps.js';
import { findZoneColumn, statedZone } from './stated-zone.js';

/** Where a table says when each row is. */
export interface TimeColumns {
  columns: number[];
  /** Those of them that date the rows. */
  used: number[];
  /** A row's start and end as text; the end may be absent. */
  textsOf: (row: Cell[]) => (string | undefined)[];
  counter?: Counter;
  /** The column that gives each row's zone, such as EDT. */
  zoneColumn?: number;
  isEndOnly: boolean;
  /** The header, or a second column of times, shows that the times are starts. */
  isStart: boolean;
  /** As `zoneIn` gives it. */
  zone?: Zone | string;
}

const UTC_NAME = /^(Etc\/)?(UTC|GMT)([+-][0:]+)?$/i;
const PART_NAMES = [/^(year|yr|jahr)$/i, /^(month|mo|monat)$/i, /^(day|dy|tag)$/i];
const SPREADSHEET_EPOCH = Date.UTC(1899, 11, 30);

/** A spreadsheet's count of days, or Unix time, as milliseconds since 1970. */
export function numberAsTime(value: number): number | undefined {
  if (value > 25_000 && value < 80_000) return SPREADSHEET_EPOCH + value * DAY;
  if (value > 3e8 && value < 1.9e9) return value * 1000;
  return value > 3e11 && value < 4e12 ? value : undefined;
}

/** A number in a column named like a time. Only Unix time is in a zone. */
function numberAsStamp(cell: Cell): string | undefined {
  const value = readNumber(cell, '.') ?? readNumber(cell, ',') ?? NaN;
  const time = numberAsTime(value);
  if (time === undefined || (value > 3e11 && readStamp(String(cell)))) return undefined;
  const text = new Date(Math.round(time / 1000) * 1000).toISOString();
  return value > 3e8 ? text : text.slice(0, 19).replace('T00:00:00', '');
}

/** The columns that hold anything of a time, before one is chosen. */
export interface TimeSurvey {
  dates: number[];
  clocks: number[];
  /** Year, month and day, or nothing. */
  parts: number[];
  isNamed: boolean[];
  rangeAt: (row: Cell[], column: number) => string[];
  hasTimes: (column: number) => boolean;
  hasZones: (column: number) => boolean;
}

export function surveyTimes(table: InputTable, series: FileSeries): TimeSurvey {
  const { headers } = table;
  const sample = sampleOf(table);
  const all = [...headers.keys()];
  const isNamed = headers.map((header) => isTimeName(header) || header === series.timeColumn);
  const rangeAt = (row: Cell[], c: number): string[] => {
    const cell = row[c] ?? '';
    const hours = isHourName(headers[c]) && /^(\d\d?)\s*[-–]\s*(\d\d?)$/.exec(String(cell));
    if (hours) return [`${hours[1]}:00`, `${hours[2]}:00`];
    const isBare = typeof cell === 'number' || /^[\d.,]+$/.test(cell);
    if (!isBare) return splitRange(cell);
    // Plain digits such as 20240512 are a date only under a fitting header.
    return [
      isNamed[c] ? (numberAsStamp(cell) ?? String(cell)) : /\..*\./.test(String(cell)) ? String(cell) : '',
    ];
  };
  const stamps = all.map((c) =>
    sample.filter((row) => !isMissing(row[c])).map((row) => readStamp(rangeAt(row, c)[0])),
  );
  const mostly = (c: number, test: (stamp: Stamp) => unknown): boolean =>
    stamps[c].filter((stamp) => stamp && test(stamp)).length > stamps[c].length / 2;
  const hasTimes = (c: number): boolean => stamps[c].some((stamp) => stamp?.time);
  const parts = PART_NAMES.map((name) => headers.findIndex((header) => name.test(header)));
  const dated = all.filter((c) => mostly(c, (stamp) => stamp.date));
  const chosen = series.timeColumn === undefined ? [] : columnsNamed(table, series.timeColumn);
  const delivered = dated.filter((c) => chosen.includes(c) || !PUBLICATION_TIME.test(headers[c]));
  return {
    dates: delivered.length > 0 || !parts.includes(-1) ? delivered : dated,
    clocks: all.filter((c) => mostly(c, (stamp) => !stamp.date)),
    parts: parts.includes(-1) ? [] : parts,
    isNamed,
    rangeAt,
    hasTimes,
    hasZones: (c) => mostly(c, (stamp) => stamp.zoneMark),
  };
}

export function findTimeColumns(table: InputTable, series: FileSeries): TimeColumns | undefined {
  const { headers } = table;
  const { dates, clocks, parts, isNamed, rangeAt, hasTimes, hasZones } = surveyTimes(table, series);
  const isEnd = (c: number): boolean => isEndName(headers[c]);
  const starts = (columns: number[]): number[] =>
    columns.every(isEnd) ? columns : columns.filter((c) => !isEnd(c));
  const isZoned = (c: number): boolean => hasZones(c) || typeof statedZone(table, c) === 'object';
  // Beside GMTIntervalEnd, a column that names neither an edge nor a zone may be the local start or the local end.
  const zonedEndBeside = (c: number): number | undefined =>
    isEnd(c) || isZoned(c)
      ? undefined
      : dates.find((other) => isEnd(other) && hasTimes(other) && isZoned(other));
  const isVague = (c: number): boolean => !isStartName(headers[c]) && zonedEndBeside(c) !== undefined;

  const chooseDate = (): number | undefined => {
    const timed = starts(dates.filter(hasTimes));
    const choices = timed.length > 0 ? timed : starts(dates);
    if (timed.length === 1 && !series.timeZone && isVague(timed[0])) return zonedEndBeside(timed[0]);
    if (choices.length < 2) return choices[0];
    const local = choices.find((c) => /local|lokal/i.test(headers[c]));
    // A zone on the series cannot be meant for the column in UTC if there is just one other.
    const others = choices.filter((c) => !/utc|gmt/i.test(headers[c]));
    const meant = local ?? (others.length === 1 ? others[0] : undefined);
    if (series.timeZone && !UTC_NAME.test(series.timeZone) && meant !== undefined) return meant;
    const zoned = choices.filter(isZoned);
    const exact = zoned.find((c) => isStartName(headers[c])) ?? zoned.at(0);
    const chosen = exact ?? (series.timeZone ? choices.find((c) => c !== local) : local);
    if (chosen !== undefined) return chosen;
    throw new InputError(
      `${placeOf(table, table.headerRow)}: ${listHeaders(table, choices)} all hold times. Set timeColumn to the one at which a row starts`,
    );
  };
  /** Where both edges have a date and a clock, the one of `others` that is of the same edge as a column of `own`. */
  const partnerOf = (column: number | undefined, own: number[], others: number[]): number | undefined => {
    if (column === undefined || !own.includes(column) || own.length !== 2 || others.length !== 2)
      return undefined;
    const alike = others.filter((c) => isEnd(c) === isEnd(column));
    return alike.length === 1 && own.some(isEnd) ? alike[0] : others[own.indexOf(column)];
  };
  const chosen =
    series.timeColumn === undefined ? undefined : findColumn(table, series.timeColumn, 'timeColumn');
  const date =
    chosen !== undefined && dates.includes(chosen)
      ? chosen
      : (partnerOf(chosen, clocks, dates) ?? chooseDate());
  const hasParts = date === undefined && parts.length > 0;
  const isComplete = date !== undefined && hasTimes(date);
  const clock = isComplete
    ? undefined
    : chosen !== undefined && !dates.includes(chosen)
      ? clocks.find((c) => c === chosen)
      : (partnerOf(date, dates, clocks) ?? starts(clocks)[0]);
  const counter = isComplete || clock !== undefined ? undefined : findCounter(table, chosen);
  const counted = counter?.column;
  const minute = counted === undefined ? -1 : headers.findIndex((header) => /^(minute|min)$/i.test(header));
  const main = clock ?? counted ?? date ?? (hasParts ? parts[2] : undefined);
  if (main === undefined) {
    // Reading such rows by their position would ignore what they say.
    const unread =
      chosen ??
      [...headers.keys()].find(
        (c) => isNamed[c] && sampleOf(table).some((row) => /\d[-:/T ]\d/.test(String(row[c]))),
      );
    if (unread === undefined) return undefined;
    const row = table.body[0];
    throw new InputError(
      `${placeOf(table, row)}: "${table.rows[row][unread]}" is not a known spelling of a time. Write it like 2024-05-12 13:00`,
    );
  }
  if (isComplete && isVague(main) && !series.timeMarks) {
    throw new InputError(
      `${placeOf(table, table.headerRow)}: "${headers[main]}" may be the start or the end of each interval. Set timeMarks to end or start`,
    );
  }
  // An end on another clock does not tell a row's length.
  const hasEnd = !isEnd(main) && !(isComplete && zonedEndBeside(main) !== undefined);
  const end = hasEnd ? (isComplete ? dates : clocks).find((c) => c > main && isEnd(c)) : undefined;

  const textsOf = (row: Cell[]): (string | undefined)[] => {
    const dated = date === undefined ? [] : rangeAt(row, date);
    const day = hasParts ? parts.map((c) => row[c]).join('-') : dated[0]?.replace(/[T ]0?0:00(:00)?$/, '');
    const times =
      clock !== undefined
        ? rangeAt(row, clock)
        : minute >= 0
          ? [`${row[main]}:${String(row[minute]).padStart(2, '0')}`]
          : undefined;
    const start = isComplete ? dated[0] : [day, times?.[0]].filter((text) => text !== undefined).join(' ');
    return [start, end === undefined ? (times ?? dated)[1] : rangeAt(row, end)[0]];
  };
  const used = [main, ...(date === undefined ? [] : [date])];
  return {
    columns: [...dates, ...clocks, ...(hasParts ? parts : []), main, minute, counter?.partColumn ?? -1],
    used: [...new Set([...(hasParts ? parts : []), date ?? main, main, counter?.partColumn ?? main])],
    textsOf,
    counter: minute < 0 ? counter : undefined,
    zoneColumn: findZoneColumn(table),
    isEndOnly: isEnd(main),
    isStart: dates.length > 1 || isStartName(headers[main]),
    zone: used.map((c) => statedZone(table, c)).find(Boolean),
  };
}
