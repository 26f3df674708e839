import type { Zone } from 'luxon';
import { InputError } from '../../../protocol/errors.js';
import { type Cell, isMissing, readNumber } from './numbers.js';
import type { FileSeries } from './settings.js';
import { DAY, readStamp, splitRange, type Stamp } from './stamps.js';
import { findColumn, listHeaders, placeOf, sampleOf, type Table } from './table.js';
import { zoneIn } from './zones.js';

/** Where a table says when each row is. */
export interface TimeColumns {
  columns: number[];
  /** A row's start and end as text; the end may be absent. */
  textsOf: (row: Cell[]) => (string | undefined)[];
  /** The column that numbers the intervals of a day. */
  counter?: number;
  isEndOnly: boolean;
  /** The header, or a second column of times, shows that the times are starts. */
  isStart: boolean;
  /** As `zoneIn` gives it. */
  zone?: Zone | string;
}

const TIME_NAME = /time|date|datum|zeit|epoch|utc|^(start|von|from|ts|t)$/i;
const END_NAME =
  /(?:^|[^a-z])(end|ende|ending|bis|to|until|fin|he)(?:$|[^a-z])|^end(time|date|zeit)|^settlementdate$/i;
const COUNTER_NAME =
  /^(hour|hr|h|he|stunde|heure|hora|(settlement|trading)?[ _]?period|periode|interval|step|t|time|zeit)(?:$|[^a-z]|ending)/i;
const PART_NAMES = [/^(year|yr|jahr)$/i, /^(month|mo|monat)$/i, /^(day|dy|tag)$/i];
const SPREADSHEET_EPOCH = Date.UTC(1899, 11, 30);

/** A number in a column named like a time: a spreadsheet's count of days, or Unix time. */
function numberAsStamp(cell: Cell): string | undefined {
  const value = readNumber(cell, '.') ?? readNumber(cell, ',') ?? NaN;
  const iso = (time: number): string => new Date(Math.round(time / 1000) * 1000).toISOString();
  if (value > 25_000 && value < 80_000)
    return iso(SPREADSHEET_EPOCH + value * DAY)
      .slice(0, 19)
      .replace('T00:00:00', '');
  if (value > 3e8 && value < 1.9e9) return iso(value * 1000);
  return value > 3e11 && value < 4e12 && !readStamp(String(cell)) ? iso(value) : undefined;
}

/** What the header says, else what the lines above it say about this column or about all times. */
function statedZone({ headers, preamble }: Table, column: number): Zone | string | undefined {
  const name = headers[column].toLowerCase();
  const phrases = preamble.flatMap((line) => line.split(/[,;](?= *\w+ in )|;/));
  const own = phrases.filter((phrase) => ` ${phrase.toLowerCase()}`.includes(` ${name} in `));
  const general = phrases.flatMap(
    (phrase) => /(time ?zone|zeitzone|times?(tamps)?( are)? in ).*/i.exec(phrase)?.[0] ?? [],
  );
  return [headers[column], ...own, ...general].map(zoneIn).find(Boolean);
}

export function findTimeColumns(table: Table, series: FileSeries): TimeColumns | undefined {
  const { headers } = table;
  const sample = sampleOf(table);
  const all = [...headers.keys()];
  const isNamed = headers.map((header) => TIME_NAME.test(header) || header === series.timeColumn);
  const rangeAt = (row: Cell[], c: number): string[] => {
    const cell = row[c] ?? '';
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
  const clocks = all.filter((c) => mostly(c, (stamp) => !stamp.date));
  const dates = all.filter((c) => mostly(c, (stamp) => stamp.date));
  const isEnd = (c: number): boolean => END_NAME.test(headers[c].replace(/([a-z])([A-Z])/g, '$1 $2'));
  const starts = (columns: number[]): number[] =>
    columns.every(isEnd) ? columns : columns.filter((c) => !isEnd(c));

  const chooseDate = (): number | undefined => {
    const timed = starts(dates.filter(hasTimes));
    const choices = timed.length > 0 ? timed : starts(dates);
    if (choices.length < 2) return choices[0];
    const local = choices.find((c) => /local|lokal/i.test(headers[c]));
    if (series.timeZone && series.timeZone !== 'UTC' && local !== undefined) return local;
    const exact = choices.find(
      (c) => mostly(c, (stamp) => stamp.zoneMark) || typeof statedZone(table, c) === 'object',
    );
    const chosen = exact ?? (series.timeZone ? choices.find((c) => c !== local) : local);
    if (chosen !== undefined) return chosen;
    throw new InputError(
      `${placeOf(table, table.headerRow)}: ${listHeaders(table, choices)} all hold times. Set timeColumn to the one at which a row starts`,
    );
  };
  const chosen =
    series.timeColumn === undefined ? undefined : findColumn(table, series.timeColumn, 'timeColumn');
  const date = chosen !== undefined && dates.includes(chosen) ? chosen : chooseDate();
  const parts = PART_NAMES.map((name) => headers.findIndex((header) => name.test(header)));
  const hasParts = date === undefined && !parts.includes(-1);
  const isComplete = date !== undefined && hasTimes(date);
  const clock = isComplete
    ? undefined
    : chosen !== undefined && !dates.includes(chosen)
      ? clocks.find((c) => c === chosen)
      : starts(clocks)[0];
  const isCounter = (c: number): boolean =>
    (c === chosen || COUNTER_NAME.test(headers[c])) &&
    sample.filter((row) => /^\d{1,4}$/.test(String(row[c]))).length > sample.length / 2;
  const counted = isComplete || clock !== undefined ? undefined : [chosen ?? [], all].flat().find(isCounter);
  const minute = counted === undefined ? -1 : headers.findIndex((header) => /^(minute|min)$/i.test(header));
  const main = clock ?? counted ?? date ?? (hasParts ? parts[2] : undefined);
  if (main === undefined) {
    // Reading such rows by their position would ignore what they say.
    const unread =
      chosen ?? all.find((c) => isNamed[c] && sample.some((row) => /\d[-:/T ]\d/.test(String(row[c]))));
    if (unread === undefined) return undefined;
    const row = table.body[0];
    throw new InputError(
      `${placeOf(table, row)}: "${table.rows[row][unread]}" is not a known spelling of a time. Write it like 2024-05-12 13:00`,
    );
  }
  const end = isEnd(main) ? undefined : (isComplete ? dates : clocks).find((c) => c > main && isEnd(c));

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
    columns: [...dates, ...clocks, ...(hasParts ? parts : []), main, minute],
    textsOf,
    counter: minute < 0 ? counted : undefined,
    isEndOnly: isEnd(main),
    isStart: dates.length > 1 || /start|begin|anfang|\b(from|von)\b/i.test(headers[main]),
    zone: used.map((c) => statedZone(table, c)).find(Boolean),
  };
}
