import { InputError, listSome } from '../../../protocol/errors.js';
import type { Scenario } from './schema.js';

interface PinnedDay {
  date: string;
  timeZone?: string;
}

/** The day for which a list was read. It is kept beside the list, since a scenario's JSON is its fingerprint. */
const pins = new WeakMap<object, PinnedDay>();

export function pinDay(values: number[], day: PinnedDay): void {
  pins.set(values, day);
}

function* pinnedIn(value: unknown, path: string[] = []): Generator<[path: string[], day: PinnedDay]> {
  if (typeof value !== 'object' || value === null) return;
  const day = pins.get(value);
  if (day) yield [path, day];
  if (Array.isArray(value) && typeof value[0] === 'number') return;
  for (const [key, child] of Object.entries(value)) yield* pinnedIn(child, [...path, key]);
}

/** Lists that were read for one day must not be played under the name of another. */
export function refuseOtherDay(
  document: unknown,
  { date, timeZone }: Partial<PinnedDay>,
  source: string,
): void {
  for (const [path, day] of pinnedIn(document)) {
    const name = path.join('.').replace(/\.(\d+)/g, '[$1]');
    if (date !== undefined && date !== day.date) {
      throw new InputError(
        `${source}: date is ${date}, but ${name} was read from a table for ${day.date}. Use loadScenario(file, { date: '${date}' })`,
      );
    }
    if (timeZone !== undefined && day.timeZone !== undefined && timeZone !== day.timeZone) {
      throw new InputError(
        `${source}: timeZone is ${timeZone}, but ${name} was read from a table for a day in ${day.timeZone}. Change timeZone in the file, and load it again`,
      );
    }
  }
}

/** Checking a scenario copies its lists, and the copies are of the same day. */
export function copyPins(document: unknown, copy: object): void {
  for (const [path, day] of pinnedIn(document))
    pins.set(
      path.reduce((parent, key) => (parent as Record<string, object>)[key], copy),
      day,
    );
}

/** By a scenario's `grid`, which its shallow copies share: the first series that was read for each date. */
const datesRead = new WeakMap<object, ReadonlyMap<string, string>>();

export function noteDates({ grid }: Scenario, dates: ReadonlyMap<string, string>): void {
  datesRead.set(grid, dates);
}

/** In a scenario without a date, each table of one day is read for its own. */
export function mixedDayWarnings({ grid }: Scenario): string[] {
  const series = [...(datesRead.get(grid) ?? [])].map(([date, name]) => `${name} of ${date}`);
  return series.length > 1
    ? [
        `warning: series of different days are played as one day: ${listSome(series)}. If that is not meant, set the scenario's date`,
      ]
    : [];
}
