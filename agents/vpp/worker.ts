import { serveJobs } from '../common/worker.js';
import { createFollower } from './dispatch.js';
import type { DispatchJob } from './solver-thread.js';

const followers: ReturnType<typeof createFollower>[] = [];

serveJobs(({ slot, request, day }: DispatchJob) => {
  if (day) followers[slot] = createFollower(day.plant, day.dt);
  return followers[slot](request);
});
