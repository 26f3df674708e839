import { z } from 'zod';
import { InputError, messageOf } from '../../../protocol/errors.js';

/** One element of a pandapower table. */
export interface NetElement {
  index: number;
  /** How errors name it, such as `trafo 3`. */
  label: string;
  cells: Record<string, unknown>;
  /** An empty cell gives `fallback`, and is an error without one. */
  number(column: string, fallback?: number): number;
}

export interface Net {
  /** All that is not a table, such as `sn_mva`. */
  settings: Record<string, unknown>;
  tables: Map<string, NetElement[]>;
  /** The buses' voltages from the last power flow, which may be stale. */
  results: NetElement[];
}

const POSITIVE = /^(length_km|parallel|df|sn_mva|vm_pu|vn_(hv_|lv_)?kv)$/;

const recordSchema = z.record(z.string(), z.unknown());
const splitSchema = z.object({
  columns: z.array(z.coerce.string()),
  index: z.array(z.unknown()),
  data: z.array(z.array(z.unknown())),
});

/** Python writes NaN and Infinity, which JSON lacks. */
function parseJson(text: string): unknown {
  try {
    return JSON.parse(
      text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|-?\b(?:NaN|Infinity)\b/g, (match) =>
        match.startsWith('"') ? match : 'null',
      ),
    );
  } catch (error) {
    throw new InputError(`it is not valid JSON: ${messageOf(error)}`);
  }
}

/** pandapower wraps each Python object, and writes some of them as JSON within JSON. */
function unwrap(value: unknown): unknown {
  const { _object: inner = value } = recordSchema.safeParse(value).data ?? {};
  return typeof inner === 'string' && inner.startsWith('{') ? parseJson(inner) : inner;
}

function elementsOf(name: string, frame: unknown): NetElement[] {
  const parsed = splitSchema.safeParse(unwrap(frame));
  if (!parsed.success)
    throw new InputError(
      `its table ${name} is not in the layout that pandapower 2 and 3 write. Save it again with to_json`,
    );
  const { columns, index, data } = parsed.data;
  return data.map((row, k) => {
    const [label, cells] = [
      `${name} ${String(index[k])}`,
      Object.fromEntries(columns.map((column, c) => [column, row[c]])),
    ];
    const number = (column: string, fallback?: number): number => {
      const value = cells[column] ?? fallback;
      if (typeof value !== 'number') throw new InputError(`${label} has no number in ${column}`);
      if (POSITIVE.test(column) && !(value > 0))
        throw new InputError(`${column} of ${label} is ${value}, but must be above 0`);
      return value;
    };
    return { index: Number(index[k]), label, cells, number };
  });
}

export function readNet(text: string): Net {
  const net = recordSchema.safeParse(unwrap(parseJson(text))).data;
  if (!net?.bus) throw new InputError('it is no pandapower network: it has no table of buses');
  const classOf = (value: unknown): string => String(recordSchema.safeParse(value).data?._class);
  if (/^[01]\b/.test(String(unwrap(net.version))) || !classOf(net.bus).endsWith('DataFrame'))
    throw new InputError(
      'it is in the format of pandapower 1, which counts in kW. Open it in pandapower 2 or 3 and save it again',
    );
  const [tables, settings] = [new Map<string, NetElement[]>(), new Map<string, unknown>()];
  for (const [name, value] of Object.entries(net)) {
    // Stored results may be stale.
    if (/^(res_|_)|geodata$/.test(name)) continue;
    if (classOf(value).endsWith('DataFrame')) tables.set(name, elementsOf(name, value));
    else settings.set(name, unwrap(value));
  }
  const results = splitSchema.safeParse(unwrap(net.res_bus)).success
    ? elementsOf('res_bus', net.res_bus)
    : [];
  return { settings: Object.fromEntries(settings), tables, results };
}

export function notModelled(what: string): InputError {
  return new InputError(`it has what is not modelled: ${what}`);
}
