import { zeros } from '../common/numbers.js';
import { type ProvenSolution, solveConvex } from './convex/convex.js';
import { solveMixedInteger } from './integer/mixed-integer.js';
import { hasChoice, type Program, SolverError } from './program/program.js';
import { scaleProgram } from './program/scaling.js';

function solveOnce(program: Program): ProvenSolution {
  return hasChoice(program) ? solveMixedInteger(program) : solveConvex(program);
}

/** Solves a program to a proven gap, or throws. Where prohibitive costs have hidden the others, it solves again. */
export function solve(program: Program): ProvenSolution {
  const isNew = (found?: number[]): found is number[] =>
    found?.some((j) => !program.columns[j].isProhibitive) ?? false;
  let prohibitive: number[] | undefined;
  try {
    const solution = solveOnce(program);
    ({ prohibitive } = solution);
    if (!isNew(prohibitive)) return solution;
  } catch (error) {
    if (!(error instanceof SolverError)) throw error;
    const scaled = scaleProgram(program);
    ({ prohibitive } = scaled.restore({
      values: zeros(scaled.program.columns.length),
      objective: 0,
      bound: 0,
    }));
    if (!isNew(prohibitive)) throw error;
  }
  const columns = [...program.columns];
  for (const j of prohibitive) columns[j] = { ...columns[j], isProhibitive: true };
  return solve({ ...program, columns });
}
