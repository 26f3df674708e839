// Turns `fleets` into VPPs: each row's cells are set on the template, as `--set` would.
import { resolve } from 'node:path';
import { z } from 'zod';
import { InputError, listSome, messageOf } from '../../../protocol/errors.js';
import { LIMITS } from '../../../protocol/limits.js';
import { pathIn } from '../files/document.js';
import { parseOrExplain, refuseFaults } from '../files/explain.js';
import { isFilled } from '../series/file/grid.js';
import { fileSeriesSchema } from '../series/settings.js';
import type { Cell } from '../series/values/numbers.js';
import { type FleetTable, readFleetTable } from './fleet-table.js';
import { lazyList } from './lazy-list.js';
import { keysOf } from './paths.js';
import { fleetSchema, type WrittenVpp, writtenVppSchema } from './schema.js';
import { adjusted, ADJUSTMENTS, withSettings } from './set.js';

/** Beyond so many VPPs, counted on each day, a table's are worked out whenever they are needed. */
const MOST_WRITTEN_OUT = 10_000;
const ROOT = { schema: writtenVppSchema, name: 'a VPP' };
const OWN_TEXTS = ['id', 'publicKey'];

/** The rows of a large table, which follow the scenario's `vpps`. */
export interface Rows {
  vpps: WrittenVpp[];
  /** They differ from every row in its numbers alone, so they name all the columns of profiles that are read. */
  kinds: WrittenVpp[];
}

export interface OpenedFleets {
  /** Without `fleets`. Its `vpps` include the rows, unless those are in `rows`. */
  document: unknown;
  rows?: Rows;
  files: string[];
  /** Puts a row and a column in place of each `vpps[i]` that came from one. */
  nameRows(message: string): string;
}

type Fields = Record<string, unknown>;

function withValue(node: unknown, keys: readonly string[], depth: number, value: Cell): unknown {
  const key = keys[depth];
  if (depth < keys.length - 1)
    return { ...(node as Fields), [key]: withValue((node as Fields)[key], keys, depth + 1, value) };
  return ADJUSTMENTS.includes(key)
    ? adjusted(node, key, value as number)
    : { ...(node as Fields), [key]: value };
}

function nameRow({ paths, placeOf }: FleetTable, row: number, path: string): string {
  const column =
    paths.find((other) => other === path) ?? paths.findLast((other) => other.startsWith(`${path}.`));
  return column === path ? `${placeOf(row, column)}:` : `${placeOf(row, column)}:${path && ` ${path}`}`;
}

/**
 * Setting a path takes far longer than putting a number in its place. So rows that differ only in their numbers are of
 * one kind, which is set and checked once, and each is a copy of it with its own numbers.
 */
function openRows(table: FleetTable, template: unknown): Rows & { faults: string[] } {
  const { paths, rows, placeOf } = table;
  const keys = paths.map(keysOf);
  const takesNumbers = keys.map((own, c) => {
    const last = own[own.length - 1];
    const isPlace =
      own.some((key) => /^(\d+|\*)$/.test(key)) ||
      (last in fileSeriesSchema.shape && !ADJUSTMENTS.includes(last));
    return !isPlace && paths[c] !== '';
  });
  // Own values go in last, which is the order of the columns only if no later cell sets what holds them or lies in them.
  const overlaps = keys.map((own, c) => {
    const holder = (ADJUSTMENTS.includes(own[own.length - 1]) ? own.slice(0, -1) : own).join('.');
    return [...paths.keys()].filter(
      (later) =>
        later > c && (`${holder}.`.startsWith(`${paths[later]}.`) || paths[later].startsWith(`${holder}.`)),
    );
  });
  const isOwn = (cells: readonly Cell[], c: number): boolean =>
    (typeof cells[c] === 'number'
      ? takesNumbers[c]
      : isFilled(cells[c]) && OWN_TEXTS.includes(paths[c]) && cells[c] !== 'null') &&
    overlaps[c].every(
      (later) =>
        !isFilled(cells[later]) ||
        isOwn(cells, later) ||
        (ADJUSTMENTS.includes(keys[c][keys[c].length - 1]) && paths[later].endsWith('.column')),
    );
  const [kinds, faults] = [new Map<string, WrittenVpp>(), [] as string[]];
  const kindOf: WrittenVpp[] = [];
  const vppIn = (row: number): WrittenVpp =>
    rows[row].reduce<unknown>(
      (vpp, cell, c) => (isOwn(rows[row], c) ? withValue(vpp, keys[c], 0, cell) : vpp),
      kindOf[row],
    ) as WrittenVpp;

  function check(vpp: unknown, row: number): WrittenVpp {
    try {
      return writtenVppSchema.safeParse(vpp).data ?? parseOrExplain(writtenVppSchema, vpp, '');
    } catch (error) {
      const [, path, fault] = /^:\s+([\w.]*)(.*)/.exec(messageOf(error)) ?? [];
      throw new InputError(nameRow(table, row, path) + fault);
    }
  }

  function newKind(cells: readonly Cell[], row: number): WrittenVpp {
    const vpp = cells.reduce<unknown>((changed, cell, c) => {
      if (cell === '') return changed;
      const last = keys[c][keys[c].length - 1];
      // Each row applies its own adjustment, so here one is only tried.
      const isTried = isOwn(cells, c) && ADJUSTMENTS.includes(last);
      try {
        const set = withSettings(changed, { [paths[c]]: cell }, ROOT);
        return isTried ? changed : set;
      } catch (error) {
        throw new InputError(`${placeOf(row, paths[c])}: ${messageOf(error)}`);
      }
    }, template);
    return check(vpp, row);
  }

  for (const [row, cells] of rows.entries()) {
    const key = cells.map((cell, c) => (isOwn(cells, c) ? '\0' : cell)).join('\x01');
    try {
      kinds.set(key, (kindOf[row] = kinds.get(key) ?? newKind(cells, row)));
      const negative = cells.findIndex((cell, c) => keys[c]?.at(-1) === 'times' && Number(cell) < 0);
      if (negative >= 0) throw new InputError(`${placeOf(row, paths[negative])}: it must not be negative`);
      check(vppIn(row), row);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (faults.push(error.message) === 10) break;
    }
  }
  return { vpps: lazyList(rows.length, vppIn), kinds: [...kinds.values()], faults };
}

/** `days` will be played, and `paths` are yet to be set on the VPPs, for which they must be written out. */
export async function openFleets(
  written: unknown,
  { source, folder, days, paths }: { source: string; folder: string; days: number; paths: readonly string[] },
): Promise<OpenedFleets> {
  const { fleets: given, ...document } = written as { fleets: Fields[]; vpps?: unknown };
  const schema = z.object({ fleets: z.array(fleetSchema), vpps: z.array(z.unknown()).default([]) });
  const { fleets, vpps: listed } = parseOrExplain(schema, written, source);
  const files = fleets.map(({ file }) => pathIn(folder, file));
  const tables: FleetTable[] = [];
  for (const [k, fleet] of fleets.entries()) tables.push(await readFleetTable(files[k], fleet));
  const ends = [listed.length];
  const count = tables.reduce((before, { rows }) => ends[ends.push(before + rows.length) - 1], listed.length);
  if (count > LIMITS.vpps)
    throw new InputError(
      `${source} has ${count} VPPs, but may have at most ${LIMITS.vpps}, the most that has been run`,
    );
  const opened = tables.map((table, k) => openRows(table, given[k].template ?? {}));
  refuseFaults(
    source,
    opened.flatMap(({ faults }) => faults),
  );
  const tableAt = (place: number): number => ends.findLastIndex((end) => end <= place);
  const vpps = lazyList(count - listed.length, (row) => {
    const k = tableAt(listed.length + row);
    return opened[k].vpps[listed.length + row - ends[k]];
  });
  const kinds = opened.flatMap((each) => each.kinds);
  const hostsDataCenters = kinds.some(({ dataCenter }) => dataCenter);
  const ofVpps = paths.filter((path) => keysOf(path)[0] === 'vpps');
  const isTooMany = count > LIMITS.singleVpps;
  if (isTooMany && (hostsDataCenters || ofVpps.length > 0)) {
    const what = hostsDataCenters
      ? "a table's VPPs cannot host data centers. List those that do under vpps"
      : `${listSome(ofVpps)} cannot be set. Set fleets.0.template, or change the table`;
    throw new InputError(`${source}: beyond ${LIMITS.singleVpps} VPPs, ${what}`);
  }
  const isSet = paths.some((path) => ['vpps', 'fleets'].includes(keysOf(path)[0]));
  const isLarge = isTooMany || (vpps.length * days > MOST_WRITTEN_OUT && !hostsDataCenters && !isSet);
  return {
    document: { ...document, vpps: isLarge ? listed : [...listed, ...vpps] },
    rows: isLarge ? { vpps, kinds } : undefined,
    files: files.map((file) => resolve(file)),
    nameRows: (message) =>
      message.replace(
        /\bvpps\[(\d+)\]((?:\.\w+)*)(\[\d+\])?/g,
        (whole, place: string, path: string, step = '') => {
          const k = tableAt(Number(place));
          if (k < 0 || k === tables.length) return whole;
          const named = nameRow(tables[k], Number(place) - ends[k], path.slice(1));
          return step ? `${named.replace(/:$/, `: ${path.slice(1)}`)}${step}` : named.replace(/:$/, '');
        },
      ),
  };
}
