import type { Program } from '../program/program.js';

export interface PatternSearch {
  /** The positions in a block of the allowed pattern of least cost, if any is allowed. It must be exact. */
  cheapest(costs: readonly number[]): number[] | undefined;
  /** The `count` cheapest allowed patterns up to a cost of `limit`. Those left out cost `below` or more. */
  shortlist(costs: readonly number[], limit: number, count: number): { patterns: number[][]; below: number };
}

export type Packing = PatternSearch & { blocks: number[][] };

/** The columns of one step of a store. The binary allows either `discharge` or `charge`, and never both. */
export interface StoreStep {
  discharge: number;
  charge: number;
  isDischarging: number;
  level: number;
}

/** Structure that the search can use. The columns and rows alone define the program. */
export interface HintedProgram extends Program {
  /** Blocks of binaries, in each of which the rows allow the same patterns of ones. A binary fixed at 0 costs infinity. */
  packing?: { blocks: number[][]; search(): PatternSearch };
  /**
   * A store whose level starts and ends at zero. Besides its binary's row, each flow is in two equations: the level's,
   * and a balance that shares no column with another step's. Levels and binaries cost nothing and are in no other row.
   */
  store?: StoreStep[];
}

/** In the scaled program's columns, with −1 for a binary that is fixed at 0. */
export function scalePacking({ packing }: HintedProgram, positions: readonly number[]): Packing | undefined {
  return (
    packing && { ...packing.search(), blocks: packing.blocks.map((block) => block.map((j) => positions[j])) }
  );
}

/** In the scaled program's columns, with −1 for the last level. One step alone has no chain of levels. */
export function scaleStore({ store }: HintedProgram, positions: readonly number[]): StoreStep[] | undefined {
  if (!store || store.length < 2) return undefined;
  return store.map(({ discharge, charge, isDischarging, level }) => ({
    discharge: positions[discharge],
    charge: positions[charge],
    isDischarging: positions[isDischarging],
    level: positions[level],
  }));
}
