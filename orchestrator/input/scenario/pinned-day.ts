import { InputError } from '../../../protocol/errors.js';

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
