import { Refusal } from '../../protocol/envelope.js';
import { InfeasibleError, SolverError } from './program/program.js';

/** Turns a solver's error into the code that is sent on. It goes by name, which survives the trip from a worker. */
export async function solveOrRefuse<T>(solve: () => T | Promise<T>, dataCenter?: string): Promise<T> {
  try {
    return await solve();
  } catch (error) {
    if (!(error instanceof Error)) throw error;
    if (error.name === InfeasibleError.name) throw new Refusal('infeasible', error.message, dataCenter);
    if (error.name === SolverError.name) throw new Refusal('solver-failed', error.message);
    throw error;
  }
}
