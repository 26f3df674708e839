import { closest } from 'fastest-levenshtein';
import { parse } from 'yaml';
import { z } from 'zod';
import { InputError } from '../../../protocol/errors.js';
import { elementOf, fieldOf, formsOf, keysOf, nearestIn } from './paths.js';
import { scenarioFileSchema } from './schema.js';

/**
 * Values that replace a scenario's own, by path, such as `{ 'vpps.*.turbine.linearCost': 90 }`. Text is read as in a YAML
 * file, and `null` removes a setting.
 */
export type Settings = Record<string, unknown>;

type Schema = z.core.$ZodType;
type Fields = Record<string, unknown>;
/** What the paths start from. */
type Root = { schema: Schema; name: string };

const isFields = (node: unknown): node is Fields =>
  typeof node === 'object' && node !== null && !Array.isArray(node);

function valueFor(schema: Schema, value: unknown): unknown {
  if (typeof value !== 'string') return value;
  if (value !== 'null' && formsOf(schema).every((form) => form instanceof z.ZodString)) return value;
  try {
    return parse(value, { logLevel: 'silent' }) as unknown;
  } catch {
    return value;
  }
}

export const ADJUSTMENTS = ['times', 'scale', 'offset'];

/** `times` multiplies any series. `scale` and `offset` are a table's own settings, and plain numbers have 1 and 0. */
export function adjusted(series: unknown, key: string, amount: number): unknown {
  if (Array.isArray(series)) return series.map((value) => adjusted(value, key, amount));
  if (typeof series === 'number') return key === 'offset' ? series + amount : series * amount;
  if (!isFields(series)) return series;
  if (key !== 'times') return { ...series, [key]: amount };
  const multiplied: Fields = { ...series, scale: series.scale ?? 1 };
  for (const name of ['scale', 'offset', 'min', 'max'])
    if (name in multiplied) multiplied[name] = adjusted(multiplied[name], key, amount);
  return multiplied;
}

/** A copy of `document` with one setting replaced. Nothing is changed in place, because YAML's aliases share values. */
function withSetting(document: unknown, path: string, value: unknown, root: Root): unknown {
  const keys = keysOf(path);
  let replaced = 0;
  const refuse = (cause: string): never => {
    throw new InputError(`cannot set ${path}: ${cause}`);
  };
  const upTo = (depth: number): string => keys.slice(0, depth).join('.') || root.name;
  const hint = (depth: number, rest: string[]): string =>
    `Did you mean ${[...keys.slice(0, depth), ...rest].join('.')}?`;

  function inList(list: unknown[], schema: Schema, depth: number, isBelowAll: boolean): unknown[] {
    const key = keys[depth];
    const isKept = (item: unknown): boolean => item !== undefined;
    if (key === '*') return list.map((item) => replace(item, schema, depth + 1, true)).filter(isKept);
    const ids = list.map((item) => (isFields(item) && item.id !== undefined ? String(item.id) : undefined));
    const place = ids.includes(key) ? ids.indexOf(key) : /^\d+$/.test(key) ? Number(key) : Infinity;
    if (place < list.length)
      return list.with(place, replace(list[place], schema, depth + 1, isBelowAll)).filter(isKept);
    if (isBelowAll && place < Infinity) return list;
    const names = ids.filter((id) => id !== undefined);
    const meant = fieldOf(schema, key)
      ? ['*', key]
      : [names.length > 0 ? closest(key.slice(0, 64), names) : '0'];
    return refuse(
      `${upTo(depth)} has no "${key}" among its ${list.length} entries. ${hint(depth, [...meant, ...keys.slice(depth + 1)])}`,
    );
  }

  /** Below a `*`, what lacks the device is left alone. */
  function replace(node: unknown, schema: Schema, depth: number, isBelowAll: boolean): unknown {
    if (depth === keys.length) {
      replaced++;
      return valueFor(schema, value) ?? undefined;
    }
    const key = keys[depth];
    const [field, element] = [fieldOf(schema, key), elementOf(schema)];
    if (element && fieldOf(schema, 'scale') && depth === keys.length - 1 && ADJUSTMENTS.includes(key)) {
      const amount = valueFor(z.number(), value);
      if (typeof amount !== 'number' || (key === 'times' && amount < 0))
        return refuse(`it must be a number${key === 'times' ? ', and not negative' : ''}`);
      if (node === undefined) return node;
      replaced++;
      return adjusted(node, key, amount);
    }
    if (!field && element && Array.isArray(node) && (/^(\d+|\*)$/.test(key) || !nearestIn(schema, [key])))
      return inList(node, element, depth, isBelowAll);
    if (!field) {
      if (node === undefined && isBelowAll && element && /^(\d+|\*)$/.test(key)) return node;
      const nearest = nearestIn(schema, keys.slice(depth));
      return refuse(
        `${upTo(depth)} has no setting "${key}". ${nearest ? hint(depth, [nearest]) : ''}`.trim(),
      );
    }
    const own = isFields(node) && Object.hasOwn(node, key) ? node[key] : undefined;
    const isLeftAlone = isBelowAll && (node === undefined || (isFields(node) && node.external === true));
    const before = replaced;
    const child = replace(own, field, depth + 1, isBelowAll);
    if (isLeftAlone) replaced = before;
    if (replaced === before) return node;
    const fields = { ...(isFields(node) && node), [key]: child };
    return Object.fromEntries(Object.entries(fields).filter(([, kept]) => kept !== undefined));
  }

  const changed = replace(document, root.schema, 0, false);
  return replaced > 0 ? changed : refuse('nothing in the scenario has that part');
}

/** A scenario as it is written, with these settings in place of its own, in their order. */
export function withSettings(
  document: unknown,
  settings: Settings = {},
  root: Root = { schema: scenarioFileSchema, name: 'a scenario' },
): unknown {
  return Object.entries(settings).reduce(
    (changed, [path, value]) => withSetting(changed, path, value, root),
    document,
  );
}
