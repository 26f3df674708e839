import { startWorker } from '../common/worker.js';
import type { PlannedPlant } from './carry/horizon.js';
import type { DispatchRequest } from './model.js';
import type { Dispatch } from './record.js';
import type { DispatchSolver } from './site.js';

export interface DispatchJob {
  id: string;
  request: DispatchRequest;
  /** Sent only when it is another than in this VPP's last job. */
  day?: { plant: PlannedPlant; dt: number };
}

/** One thread that solves for all VPPs of a process, and keeps each one's program. */
export function startSolverThread(): { follower: DispatchSolver; stop(): Promise<void> } {
  const { run, stop } = startWorker<DispatchJob, Dispatch>(new URL('./worker.js', import.meta.url));
  const sent = new Map<string, PlannedPlant>();
  const follower: DispatchSolver = ({ plant, dt, ...request }) => {
    const isNew = sent.get(plant.id) !== plant;
    sent.set(plant.id, plant);
    return run({ id: plant.id, request, ...(isNew && { day: { plant, dt } }) });
  };
  return { follower, stop };
}
