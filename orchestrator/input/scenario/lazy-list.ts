// A list that works an entry out whenever it is read, so that a table's million VPPs are never in memory together.
import { InputError } from '../../../protocol/errors.js';

const lazyLists = new WeakSet<object>();

export const isLazy = (list: unknown): list is unknown[] => lazyLists.has(list as object);

/** Reads like any array, and cannot be changed. What `filter` keeps is lazy too. */
export function lazyList<T>(length: number, entryAt: (place: number) => T): T[] {
  const placeOf = (key: string | symbol): number | undefined =>
    typeof key === 'string' && /^\d+$/.test(key) && Number(key) < length ? Number(key) : undefined;
  function filter(isKept: (entry: T, place: number) => unknown): T[] {
    const places: number[] = [];
    for (let place = 0; place < length; place++) if (isKept(entryAt(place), place)) places.push(place);
    return lazyList(places.length, (k) => entryAt(places[k]));
  }
  const list = new Proxy([] as T[], {
    has: (empty, key) => placeOf(key) !== undefined || key in empty,
    get(empty, key): unknown {
      const place = placeOf(key);
      if (place !== undefined) return entryAt(place);
      return key === 'length' ? length : key === 'filter' ? filter : Reflect.get(empty, key);
    },
    set() {
      throw new InputError("a large table's VPPs cannot be changed in place. Load the scenario with `set`");
    },
  });
  lazyLists.add(list);
  return list;
}

/** `map`, which keeps a lazy list lazy. */
export function mapEach<T, U>(list: readonly T[], change: (entry: T, place: number) => U): U[] {
  return isLazy(list) ? lazyList(list.length, (place) => change(list[place] as T, place)) : list.map(change);
}
