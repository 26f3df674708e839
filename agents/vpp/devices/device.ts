import type { Program, Term } from '../../solver/program/program.js';

/** The day for which a device adds its columns and rows. */
export interface Horizon {
  program: Program;
  steps: number;
  /** Hours per step. */
  dt: number;
}

/** What a device feeds into the VPP's balance in each step, in MW. */
export type Injection = Term[][];
