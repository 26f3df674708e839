import { sum } from '../../common/numbers.js';
import { appendColumns, type Model, type NewColumn } from '../program/highs.js';
import { addColumn, addRow, entriesByColumn, type Program } from '../program/program.js';
import type { Packing } from './hints.js';
import type { Incumbent } from './incumbent.js';
import { type RelaxedPoint, TANGENT_SHARE, withRelaxation } from './relaxation.js';
import { addUpEntries, type PatternPrices } from './shortlist.js';

const MAX_PASSES = 300;
const MAX_ADDED_PER_BLOCK = 3;
/** What it costs to do without patterns. Any price gives a valid bound, and a high one a tight bound. */
export const PENALTY = 100;

interface Pattern {
  block: number;
  members: number[];
  column: number;
}

/** A relaxation in which each block of binaries must be a mixture of its allowed patterns. */
export interface Mixtures {
  model: Model;
  /** The blocks that get no more patterns. */
  settled: Set<number>;
  /** Prices patterns in until those left out could gain little, and gives the last point with the best bound. */
  converge(): (RelaxedPoint & { prices: PatternPrices }) | undefined;
  /** The patterns in a point's mixtures, and the program's own columns with them added up. */
  read(point: RelaxedPoint): { used: Pattern[]; values: Float64Array };
}

/** Column generation, which starts from the incumbent's patterns. */
export function withMixtures<T>(
  original: Program,
  { blocks, cheapest }: Packing,
  incumbent: Pick<Incumbent, 'best' | 'cutoff' | 'allowance'>,
  use: (mixtures: Mixtures) => T,
): T {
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

    const converge: Mixtures['converge'] = () => {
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
        const allowance = incumbent.allowance(incumbent.best?.objective ?? point.bound);
        const tolerance = (TANGENT_SHARE * allowance) / 2;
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

    const read: Mixtures['read'] = (point) => {
      const values = point.values.slice(0, original.columns.length);
      const used = patterns.filter(({ column }) => point.pieces[column] > 1e-6);
      for (const { block, members, column } of used) {
        for (const k of members) values[blocks[block][k]] += point.pieces[column];
      }
      return { used, values };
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
    return use({ model, settled, converge, read });
  });
}
