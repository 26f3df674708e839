import { sum } from '../../common/numbers.js';
import { appendColumns, changeBounds, type NewColumn } from '../program/highs.js';
import { addColumn, addRow, entriesByColumn, type Program } from '../program/program.js';
import type { Packing } from './hints.js';
import type { Incumbent } from './incumbent.js';
import { type RelaxedPoint, TANGENT_SHARE, withRelaxation } from './relaxation.js';
import { addUpEntries, type PatternPrices, searchShortlists } from './shortlist.js';

const MAX_PASSES = 300;
const MAX_ADDED_PER_BLOCK = 3;
const ROUNDINGS_AT_ROOT = 10;
/** What it costs to do without patterns. Any price gives a valid bound, and a high one a tight bound. */
const PENALTY = 100;

interface Pattern {
  block: number;
  members: number[];
  column: number;
}

/**
 * Column generation: each block of binaries must be a mixture of its allowed patterns, which are priced in as
 * needed. Returns the bound that this proves and the patterns' prices. It rounds the mixture, and dives for as long
 * as the incumbent has no schedule, or to the end if it `isThorough`.
 */
function generatePatterns(
  original: Program,
  { blocks, cheapest }: Packing,
  incumbent: Incumbent,
  isThorough: boolean = false,
): { bound: number; prices?: PatternPrices } {
  const entries = entriesByColumn(original);
  const program = { columns: [...original.columns], rows: [...original.rows] };
  for (const j of blocks.flat().filter((j) => j >= 0))
    program.columns[j] = { ...program.columns[j], cost: program.columns[j].cost + PENALTY };
  const mixtureRows = blocks.map(() => {
    const none = addColumn(program, { upper: 1, cost: PENALTY });
    return addRow(program, 1, [[none, 1]], 1);
  });

  return withRelaxation(program, ({ model, solve, refine }) => {
    const patterns: Pattern[] = [];
    const settled = new Set<number>();
    let passes = 0;

    const add = (wanted: Omit<Pattern, 'column'>[]): void => {
      const columns = wanted.map(({ block, members }): NewColumn => {
        const binaries = members.map((k) => blocks[block][k]);
        return {
          cost: sum(binaries.map((j) => original.columns[j].cost)),
          upper: 1e3,
          entries: [[mixtureRows[block], 1], ...addUpEntries(entries, binaries)],
        };
      });
      const first = appendColumns(model, columns);
      wanted.forEach((pattern, k) => patterns.push({ ...pattern, column: first + k }));
    };

    /** Prices patterns in until those left out could gain little, and gives the last point with the best bound. */
    const converge = (): (RelaxedPoint & { prices: PatternPrices }) | undefined => {
      for (let bound = -Infinity; ;) {
        const point = solve();
        if (typeof point === 'string') return undefined;
        const costs = blocks.map((block) =>
          block.map((j) => (j < 0 ? Infinity : point.reducedCosts[j] - PENALTY)),
        );
        const found = costs.map((own, block) => (settled.has(block) ? undefined : cheapest(own)));
        const gainOf = (block: number, members: number[]): number =>
          members.reduce((gain, k) => gain - costs[block][k], point.rowDuals[mixtureRows[block]]);
        const missed = sum(
          found.map((members, block) => (members ? Math.max(0, gainOf(block, members)) : 0)),
        );
        bound = Math.max(bound, point.bound - missed);
        const credits = mixtureRows.map((i) => point.rowDuals[i]);
        const prices = { bound: point.bound - missed, costs, credits, generated: patterns };
        const tolerance = (TANGENT_SHARE * incumbent.allowance(incumbent.best?.objective ?? point.bound)) / 2;
        if (++passes >= MAX_PASSES || bound >= incumbent.cutoff) return { ...point, bound, prices };
        if (missed <= tolerance) {
          if (refine(point.values, tolerance)) continue;
          return { ...point, bound, prices };
        }
        // A pattern that suits one block often suits others.
        const distinct = [
          ...new Map(found.flatMap((members) => (members ? [[members.join(), members]] : []))).values(),
        ];
        add(
          blocks.flatMap((_, block) =>
            (settled.has(block) ? [] : distinct)
              .map((members) => ({ block, members, gain: gainOf(block, members) }))
              .filter(({ gain }) => gain > tolerance / blocks.length)
              .sort((a, b) => b.gain - a.gain)
              .slice(0, MAX_ADDED_PER_BLOCK),
          ),
        );
      }
    };

    const { best } = incumbent;
    if (best) {
      add(
        blocks.map((own, block) => ({
          block,
          members: own.flatMap((j, k) => (best.values[j] > 0.5 ? [k] : [])),
        })),
      );
    }
    let point = converge();
    const { bound: proven = -Infinity, prices } = point ?? {};
    for (let attempt = 0; point && proven < incumbent.cutoff; attempt++) {
      const { pieces } = point;
      const values = point.values.slice(0, original.columns.length);
      const used = patterns.filter(({ column }) => pieces[column] > 1e-6);
      for (const { block, members, column } of used) {
        for (const k of members) values[blocks[block][k]] += pieces[column];
      }
      incumbent.round({ ...point, values });
      if (incumbent.best && attempt > 0 && !isThorough) break;
      if (attempt + 1 < ROUNDINGS_AT_ROOT) continue;
      const mixed = used.filter(({ column }) => pieces[column] < 1 - 1e-6);
      if (mixed.length === 0) incumbent.offer(values);
      const [heaviest] = mixed
        .filter(({ block }) => !settled.has(block))
        .sort((a, b) => pieces[b.column] - pieces[a.column]);
      if (!heaviest || point.bound >= (incumbent.best?.objective ?? Infinity)) break;
      settled.add(heaviest.block);
      changeBounds(model, [{ column: heaviest.column, lower: 1, upper: 1 }]);
      point = converge();
    }
    return { bound: proven, prices };
  });
}

/** Bounds by mixtures of patterns, and then searches those that the bound leaves in the running. */
export function searchPatterns(program: Program, packing: Packing, incumbent: Incumbent): number {
  const { bound, prices } = generatePatterns(program, packing, incumbent);
  if (!incumbent.best && lacksPatterns(program, packing, incumbent)) return Infinity;
  const proven = prices ? searchShortlists(program, packing, prices, incumbent, bound) : bound;
  // Where more patterns tie than a list can hold, a dive still finds those that fit together.
  if (incumbent.best && proven < incumbent.cutoff) generatePatterns(program, packing, incumbent, true);
  return proven;
}

/** Whether no mixture of patterns meets the rows: with all costs at zero, only the penalty can lift the bound. */
function lacksPatterns(program: Program, packing: Packing, incumbent: Incumbent): boolean {
  const columns = program.columns.map((column) => ({ ...column, cost: 0, quadratic: 0 }));
  return generatePatterns({ columns, rows: program.rows }, packing, incumbent).bound > PENALTY * 1e-5;
}
