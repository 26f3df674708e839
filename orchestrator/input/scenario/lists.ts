// One day's lists of numbers, from series as they are written.
import { times } from '../../../agents/common/numbers.js';
import { InputError } from '../../../protocol/errors.js';
import { adjust } from '../series/adjust.js';
import type { SeriesReader } from '../series/reader.js';
import type { Reading } from '../series/reading.js';
import type { FileSeries } from '../series/settings.js';
import type { Series, SeriesField } from './written.js';

/** Rows that scale a profile alike share the list, for so many factors of each profile. */
const MOST_SHARED = 4096;

/** Hears how each series from a file was read. */
export type ReadingListener = (field: SeriesField & { series: FileSeries }, reading: () => Reading) => void;

export const isFromFile = (series: Series): series is FileSeries =>
  typeof series === 'object' && !Array.isArray(series);

export function naming(prefix: string, error: unknown): never {
  throw error instanceof InputError ? new InputError(`${prefix}: ${error.message}`) : error;
}

/** A column as it was read, and what has been made of it. */
type Profile = { reading: Reading; lists: Map<string | number, number[]> };

const ADJUSTING = new Set(['scale', 'offset', 'min', 'max']);

/** All that decides how a column is read. Of the scale, that is whether there is one, and its sign. */
function keyOf({ quantity, isLevel }: SeriesField, series: FileSeries): string {
  let key = `${quantity} ${isLevel} ${series.scale === 1 || Math.sign(series.scale)}`;
  for (const name in series) {
    const value = series[name as keyof FileSeries];
    if (!ADJUSTING.has(name))
      key += `\0${name} ${typeof value === 'string' ? value : `\0${JSON.stringify(value)}`}`;
  }
  return key;
}

export interface Lists {
  /** Reads what the field needs, and gives what is wrong with its list. */
  check(field: SeriesField): Promise<string[]>;
  /** Of a field that was checked. Other fields may share the list. */
  listOf(field: SeriesField): number[];
  /** Of a field from a file. */
  readingOf(field: SeriesField): Reading;
  /** The date for which it was read, unless its rows serve for any. */
  dateOf(field: SeriesField): string | undefined;
  /** Each date for which a list was read, with the first such field's name. */
  dates: ReadonlyMap<string, string>;
}

/** A column is read once, however many VPPs scale it. `origin` says what sets the number of steps. */
export function openLists(
  day: Parameters<SeriesReader>[2],
  origin: string,
  source: string,
  read: SeriesReader,
): Lists {
  const { steps } = day;
  const profiles = new Map<string, Profile>();
  const dates = new Map<string, string>();
  const profileOf = (field: SeriesField): Profile =>
    profiles.get(keyOf(field, field.series as FileSeries)) as Profile;
  const withoutSignedZeros = (values: readonly number[]): number[] => values.map((value) => value + 0);

  function listOf(field: SeriesField): number[] {
    const { series } = field;
    if (!isFromFile(series))
      return withoutSignedZeros(Array.isArray(series) ? series : times(steps, () => series));
    const { reading, lists } = profileOf(field);
    const { scale, offset, min, max } = series;
    const key = (min ?? max) === undefined && offset === 0 ? scale : `${scale} ${offset} ${min} ${max}`;
    const known = lists.get(key);
    if (known) return known;
    const list = withoutSignedZeros(adjust(reading, series).values);
    if (lists.size < MOST_SHARED) lists.set(key, list);
    return list;
  }

  async function check(field: SeriesField): Promise<string[]> {
    const { name, series, least, most } = field;
    let values: number[];
    try {
      if (isFromFile(series) && !profiles.has(keyOf(field, series))) {
        const reading = await read(series, field, day);
        profiles.set(keyOf(field, series), { reading, lists: new Map() });
        const date = reading.clock?.date;
        if (date && !dates.has(date)) dates.set(date, name);
      }
      values = listOf(field);
    } catch (error) {
      return naming(`${source}: ${name}`, error);
    }
    const faults: string[] = [];
    if (values.length !== steps)
      faults.push(`${name} has ${values.length} values, but ${origin} has ${steps}. Give one per step`);
    const t = values.findIndex((value) => !(value >= least && value <= most));
    if (t < 0) return faults;
    const clip = values[t] < least ? `min: ${least}` : `max: ${most}`;
    const hint = isFromFile(series)
      ? `. Check ${series.file}, unit, scale and offset, or clip the series with ${clip}`
      : '';
    return [...faults, `${name}[${t}] is ${values[t]}, but must be from ${least} to ${most}${hint}`];
  }

  return {
    check,
    dates,
    listOf,
    readingOf: (field) => adjust(profileOf(field).reading, field.series as FileSeries),
    dateOf: (field) => profileOf(field).reading.clock?.date,
  };
}
