// What a sweep and an equilibrium share: many runs, each in a folder named by its game, played side by side.
import { setMaxListeners } from 'node:events';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { times } from '../../agents/common/numbers.js';
import { deriveSeed } from '../../agents/common/random.js';
import { InputError, messageOf, RunError } from '../../protocol/errors.js';
import { identityOf } from '../input/scenario/identity.js';
import type { Plan } from '../swarm/plan.js';
import { resumeAdvice } from './folder/fresh.js';
import type { RunOptions } from './run.js';

const POINTS_FOLDER = 'points';
/** The files of many runs are large, so they are not written after every quick run. */
const SAVE_MS = 1000;

export interface PointOptions extends Omit<RunOptions, 'out'> {
  /** By default, a new folder under `runs/`. */
  out?: string;
  /** How many runs are played at once; by default, one per core. */
  jobs?: number;
}

export function checkCount(name: string, count: number = 1): void {
  if (!(Number.isInteger(count) && count >= 1))
    throw new InputError(`${name} must be a whole number, at least 1`);
}

export function folderOf({ days, searchTo }: Plan): string {
  const parts = [...days.map((day) => deriveSeed(identityOf(day))), ...(searchTo ? [searchTo] : [])];
  return `${POINTS_FOLDER}/${deriveSeed(parts).slice(0, 16)}`;
}

export const withSeed = (plan: Plan, seed: number): Plan => ({
  ...plan,
  days: plan.days.map((day) => ({ ...day, seed })),
});

export function jobsFor(runs: number, { jobs = availableParallelism() }: PointOptions): number {
  return Math.min(jobs, runs);
}

/** Gives each point what was `played`, or an `error`, and saves that. A point continues what its folder holds. */
export async function playPoints<Point extends { folder: string; played?: unknown; error?: string }>(
  points: readonly Point[],
  options: PointOptions & { out: string },
  steps: {
    play(point: Point, own: RunOptions): Promise<Point['played']>;
    save(): void;
    onEnd(point: Point): void;
  },
): Promise<void> {
  const { out, signal, runId } = options;
  const queue = [...points];
  const atOnce = jobsFor(queue.length, options);
  const hosts = options.hosts ?? Math.max(1, Math.floor(availableParallelism() / atOnce));
  if (signal) setMaxListeners(0, signal);
  let savedAt = performance.now();

  async function work(job: number): Promise<void> {
    for (let point; !signal?.aborted && (point = queue.shift());) {
      const own = { out: join(out, point.folder), hosts, runId: runId && `${runId.slice(0, 58)}-${job}` };
      try {
        point.played = await steps.play(point, { ...options, ...own, resume: true, force: false });
      } catch (error) {
        if (signal?.aborted) return;
        point.error = messageOf(error);
      }
      if (performance.now() > savedAt + SAVE_MS) {
        steps.save();
        savedAt = performance.now();
      }
      steps.onEnd(point);
    }
  }
  // No run may outlive the command, so a job that cannot write lets the others end first.
  const stopOthers = (error: unknown): Promise<never> => ((queue.length = 0), Promise.reject(error));
  const ended = await Promise.allSettled(times(atOnce, (job) => work(job).catch(stopOthers)));
  for (const job of ended) if (job.status === 'rejected') throw job.reason;
  steps.save();
  if (signal?.aborted) throw new RunError(`interrupted\nTo continue, ${resumeAdvice(out, options)}`);
}
