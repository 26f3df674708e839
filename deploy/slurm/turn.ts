import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { writing } from '../../agents/common/files.js';
import { RunError } from '../../protocol/errors.js';
import { JOBS_FOLDER } from './layout.js';
import { liveJobs } from './queries.js';

const PAUSE_MS = 2000;
const WAIT_MS = 180_000;

/**
 * Returns once no other job plays in the working folder. Shared file systems often lack locks, and a killed job
 * cannot clean up. So each job signs in, and then asks Slurm whether the others that did are still alive.
 */
export async function takeTurn(job: string): Promise<void> {
  const own = join(JOBS_FOLDER, job);
  writing(own, () => writeFileSync(own, ''));
  for (const deadline = performance.now() + WAIT_MS; ; await sleep(PAUSE_MS)) {
    const others = readdirSync(JOBS_FOLDER).filter((id) => id !== job);
    const rivals = others.length === 0 ? [] : [...liveJobs()].filter(([id]) => others.includes(id));
    if (rivals.length === 0) return;
    // Of two that start together, the later one gives way. One that is ending is worth the wait.
    const senior = rivals.find(([id, state]) => Number(id) < Number(job) && state !== 'COMPLETING');
    if (!senior && performance.now() < deadline) continue;
    rmSync(own);
    throw new RunError(
      `${resolve()} is in use by job ${(senior ?? rivals[0])[0]}. Submit again when that has ended`,
    );
  }
}
