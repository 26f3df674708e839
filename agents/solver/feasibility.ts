import { InfeasibleError, type Program } from './program/program.js';
import { solve } from './solve.js';

export function isFeasible({ columns, rows }: Program): boolean {
  try {
    solve({ columns: columns.map((column) => ({ ...column, cost: 0, quadratic: 0, preference: 0 })), rows });
    return true;
  } catch (error) {
    if (error instanceof InfeasibleError) return false;
    throw error;
  }
}

/** The first step up to which something does not hold. It must fail for the last, and for all after the first. */
export function firstFailing(steps: number, holdsUpTo: (step: number) => boolean): number {
  let step = 0;
  for (let last = steps - 1; step < last;) {
    const middle = (step + last) >> 1;
    if (holdsUpTo(middle)) step = middle + 1;
    else last = middle;
  }
  return step;
}
