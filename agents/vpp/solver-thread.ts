import { startWorker } from '../common/worker.js';
import type { PlannedPlant } from './carry/horizon.js';
import type { DispatchRequest } from './model.js';
import type { Dispatch } from './record.js';
import type { DispatchSolver } from './site.js';

/** A sheet asks about every day in each round. A host keeps this many days' programs, or one for each VPP. */
const MOST_PROGRAMS = 2048;

export interface DispatchJob {
  /** Where the thread keeps this plant's program. */
  slot: number;
  request: DispatchRequest;
  /** Sent only when the slot held another. */
  day?: { plant: PlannedPlant; dt: number };
}

/** One thread that solves for all VPPs of a process, and keeps the programs of their latest days. */
export function startSolverThread(
  vpps: number,
  days: number,
): { follower: DispatchSolver; stop(): Promise<void> } {
  const { run, stop } = startWorker<DispatchJob, Dispatch>(new URL('./worker.js', import.meta.url));
  const room = Math.max(vpps, Math.min(vpps * days, MOST_PROGRAMS));
  const slots = new Map<PlannedPlant, number>();
  const plants: PlannedPlant[] = [];
  let sent = 0;
  const follower: DispatchSolver = ({ plant, dt, ...request }) => {
    const known = slots.get(plant);
    if (known !== undefined) return run({ slot: known, request });
    const slot = sent++ % room;
    slots.delete(plants[slot]);
    slots.set((plants[slot] = plant), slot);
    return run({ slot, request, day: { plant, dt } });
  };
  return { follower, stop };
}
