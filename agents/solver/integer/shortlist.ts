import { sum } from '../../common/numbers.js';
import {
  addColumn,
  addRow,
  entriesByColumn,
  type Entry,
  fixColumn,
  type Program,
  type Term,
} from '../program/program.js';
import type { Packing } from './hints.js';
import { withRelaxation } from './relaxation.js';
import { type Judge, searchTree } from './tree.js';

/** How many patterns a search may list, and its work in nodes times columns. */
const SEARCHES = [
  { patterns: 1500, work: 3e5 },
  { patterns: 5000, work: 2e6 },
  { patterns: 20_000, work: 4e6 },
  { patterns: 20_000, work: 4e6 },
];

/** A solution that uses a pattern costs at least `bound`, plus its members' `costs` less the block's `credit`. */
export interface PatternPrices {
  bound: number;
  costs: number[][];
  credits: number[];
  /** The patterns that were priced in on the way to the bound. */
  generated: { block: number; members: number[] }[];
}

/** The entries of a column that stands for all of `columns` at 1. */
export function addUpEntries(entries: readonly Entry[][], columns: readonly number[]): Entry[] {
  const totals = new Map<number, number>();
  for (const j of columns) for (const [i, a] of entries[j]) totals.set(i, (totals.get(i) ?? 0) + a);
  return [...totals];
}

/** The program with each block's binaries replaced by a choice among its listed patterns. */
function listedProgram(
  original: Program,
  blocks: readonly number[][],
  lists: readonly number[][][],
): { program: Program; picks: { column: number; binaries: number[] }[] } {
  const entries = entriesByColumn(original);
  const replaced = new Set(blocks.flat());
  const rows = original.rows.map((row) => ({ ...row, terms: row.terms.filter(([j]) => !replaced.has(j)) }));
  const columns = original.columns.map((column, j) => (replaced.has(j) ? fixColumn(column, 0) : column));
  const program = { columns, rows };
  const picks = lists.flatMap((list, block) => {
    const own = list.map((members) => {
      const binaries = members.map((k) => blocks[block][k]);
      const cost = sum(binaries.map((j) => original.columns[j].cost));
      const column = addColumn(program, { upper: 1, cost, integer: true });
      for (const [i, coefficient] of addUpEntries(entries, binaries))
        rows[i].terms.push([column, coefficient]);
      return { column, binaries };
    });
    const choice = own.map(({ column }): Term => [column, 1]);
    addRow(program, 1, choice, 1);
    return own;
  });
  return { program, picks };
}

/**
 * Branch and bound over the few patterns that are cheap enough to be part of a better solution. Where the list has to
 * be cut short, the cheapest pattern left out limits the bound. Returns a bound no lower than the `known` one.
 */
export function searchShortlists(
  original: Program,
  { blocks, shortlist }: Packing,
  prices: PatternPrices,
  incumbent: Judge,
  known: number,
  maxSearches: number = SEARCHES.length,
): number {
  // HiGHS's MILP is the better search where there are other integers too.
  const packed = new Set(blocks.flat());
  const isPure = original.columns.every((column, j) => !column.integer || packed.has(j));
  let proven = known;
  // Most blocks have few patterns, so the crowded ones may share the whole list.
  let crowded = blocks.length;
  for (const { patterns, work } of SEARCHES.slice(0, isPure ? maxSearches : 1)) {
    const { cutoff } = incumbent;
    if (proven >= cutoff) break;
    const count = Math.ceil(patterns / Math.max(crowded, 1));
    let leftOut = cutoff;
    const lists = prices.costs.map((costs, block) => {
      const offset = prices.bound - prices.credits[block];
      const found = shortlist(costs, cutoff - offset, count);
      if (found.below < cutoff - offset) leftOut = Math.min(leftOut, found.below + offset);
      if (found.patterns.length < count) return found.patterns;
      // Among many equally cheap patterns, those that are known to fit together must not be the ones left out.
      const generated = prices.generated.filter((pattern) => pattern.block === block);
      return [...found.patterns, ...generated.map(({ members }) => members)];
    });
    crowded = lists.filter((list) => list.length >= count).length;
    const { program, picks } = listedProgram(original, blocks, lists);
    const judge: Judge = {
      get cutoff() {
        return incumbent.cutoff;
      },
      allowance: incumbent.allowance,
      offer(values) {
        const own = Float64Array.from(original.columns, (_, j) => values[j]);
        for (const { column, binaries } of picks)
          if (values[column] > 0.5) for (const j of binaries) own[j] = 1;
        return incumbent.offer(own);
      },
    };
    const nodes = Math.ceil(work / program.columns.length);
    const listed = withRelaxation(program, (relaxation) =>
      searchTree(program, relaxation, judge, proven, nodes),
    );
    proven = Math.max(proven, Math.min(listed, leftOut));
  }
  return proven;
}
