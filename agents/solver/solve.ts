import { type ProvenSolution, solveConvex } from './convex/convex.js';
import { solveMixedInteger } from './integer/mixed-integer.js';
import { hasChoice, type Program } from './program/program.js';

/** Solves a program to a proven gap, or throws. */
export function solve(program: Program): ProvenSolution {
  return hasChoice(program) ? solveMixedInteger(program) : solveConvex(program);
}
