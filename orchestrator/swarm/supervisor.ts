import type { ChildProcess } from 'node:child_process';
import { RunError } from '../../protocol/errors.js';

export interface Job {
  /** How messages name it, such as "VPP vpp1". */
  name: string;
  start(): ChildProcess;
  /** Called when the process ends. True means that it was meant to, and needs no restart. */
  isFinished(code: number | null): boolean;
}

export interface Supervisor {
  add(job: Job): void;
  /** Kills every child and waits until they are gone. */
  stop(): Promise<void>;
}

export interface SupervisorOptions {
  restarts: number;
  onRestart(message: string): void;
  onFailure(error: Error): void;
}

/** Keeps child processes alive, restarting each a bounded number of times. */
export function createSupervisor({ restarts, onRestart, onFailure }: SupervisorOptions): Supervisor {
  const running = new Map<ChildProcess, Promise<void>>();
  let isStopping = false;

  function launch(job: Job, deaths: number): void {
    const child = job.start();
    child.on('error', (error) =>
      onFailure(new RunError(`${job.name} could not be started: ${error.message}`)),
    );
    if (child.pid === undefined) return;
    running.set(child, new Promise((resolve) => child.once('close', () => resolve())));
    child.once('close', (code, signal) => {
      running.delete(child);
      if (isStopping || job.isFinished(code)) return;
      const death = `${job.name} died (${signal ?? `exit code ${code}`})`;
      if (deaths >= restarts)
        return onFailure(new RunError(deaths > 0 ? `${death} after ${deaths} restarts` : death));
      onRestart(`${death}; restarting it (${deaths + 1} of ${restarts})`);
      launch(job, deaths + 1);
    });
  }

  return {
    add(job) {
      if (!isStopping) launch(job, 0);
    },
    async stop() {
      isStopping = true;
      // Every party's files survive a kill at any moment, so nothing is gained by asking first.
      for (const child of running.keys()) child.kill('SIGKILL');
      await Promise.all(running.values());
    },
  };
}
