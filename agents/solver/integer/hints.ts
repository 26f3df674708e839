import type { Program } from '../program/program.js';
import type { Curve } from './store/curve.js';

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

export interface Annealing {
  /** By how much an exchange may raise the cost at first. */
  heat: number;
  /** How many pairs of steps it tries. */
  exchanges: number;
  attempt: number;
}

/** A data center's tasks. In each step a block of binaries sets one column of power, through one equation. */
export interface Tasks {
  power: number[];
  blocks: number[][];
  /** Whether each block picks exactly one of its binaries. */
  picksOne: boolean;
  /** A copy of `values` with a valid schedule, sought near theirs at each step's `costs` of power. */
  reschedule(values: number[], costs: readonly Curve[], annealing: Annealing): number[] | undefined;
}

/** Structure that the search can use. The columns and rows alone define the program. */
export interface HintedProgram extends Program {
  /** Blocks of binaries, in each of which the rows allow the same patterns of ones. A binary fixed at 0 costs infinity. */
  packing?: { blocks: number[][]; search(): PatternSearch };
  /**
   * A store whose last level, and no other, is fixed. Besides its binary's row, each flow is in two equations: the level's,
   * and a balance that shares no column with another step's. Levels and binaries cost nothing and are in no other row.
   */
  store?: StoreStep[];
  tasks?: Tasks;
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
