import { serveJobs } from '../common/worker.js';
import { createFollower } from './dispatch.js';
import type { DispatchJob } from './solver-thread.js';

const followers = new Map<string, ReturnType<typeof createFollower>>();

serveJobs(({ id, request, day }: DispatchJob) => {
  if (day) followers.set(id, createFollower(day.plant, day.dt));
  return followers.get(id)?.(request);
});
