import { parentPort, Worker } from 'node:worker_threads';

type Finished<Result> = { result: Result } | { error: { name: string; message: string } };

export interface JobRunner<Job, Result> {
  run(job: Job): Promise<Result>;
  stop(): Promise<void>;
}

/**
 * Runs jobs in order on a second thread, so that an agent in a long solve still answers the broker.
 * A crash of the thread is left unhandled on purpose: it ends the process, which is then restarted.
 */
export function startWorker<Job, Result>(script: URL): JobRunner<Job, Result> {
  let worker: Worker | undefined;
  const waiting: ((finished: Finished<Result>) => void)[] = [];
  return {
    async run(job) {
      const finished = await new Promise<Finished<Result>>((resolve) => {
        waiting.push(resolve);
        worker ??= new Worker(script).on('message', (next: Finished<Result>) => waiting.shift()?.(next));
        worker.postMessage(job);
      });
      if ('result' in finished) return finished.result;
      throw Object.assign(new Error(), finished.error);
    },
    stop: async () => void (await worker?.terminate()),
  };
}

/** The other end of `startWorker`. */
export function serveJobs<Job, Result>(work: (job: Job) => Result): void {
  parentPort?.on('message', (job: Job) => {
    try {
      parentPort?.postMessage({ result: work(job) });
    } catch (error) {
      const { name, message } = error instanceof Error ? error : new Error(String(error));
      parentPort?.postMessage({ error: { name, message } });
    }
  });
}
