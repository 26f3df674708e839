import { parentPort, receiveMessageOnPort, Worker } from 'node:worker_threads';

type Finished<Result> = { result: Result } | { error: { name: string; message: string } };

/** Results go back in bunches, because waking this thread, the broker and the DSO for each one costs more than its reply. */
const BUNCH_MS = 100;

export interface JobRunner<Job, Result> {
  run(job: Job): Promise<Result>;
  stop(): Promise<void>;
}

/**
 * Runs jobs in order on a second thread, so that an agent in a long solve still answers the broker.
 * A crash of the thread is left unhandled on purpose: it ends the process, which is then restarted.
 */
export function startWorker<Job, Result>(script: URL, workerData?: unknown): JobRunner<Job, Result> {
  let worker: Worker | undefined;
  const waiting: ((finished: Finished<Result>) => void)[] = [];
  const hand = (bunch: Finished<Result>[]): void => bunch.forEach((finished) => waiting.shift()?.(finished));
  return {
    async run(job) {
      const finished = await new Promise<Finished<Result>>((resolve) => {
        waiting.push(resolve);
        worker ??= new Worker(script, { workerData }).on('message', hand);
        worker.postMessage(job);
      });
      if ('result' in finished) return finished.result;
      throw Object.assign(new Error(), finished.error);
    },
    stop: async () => void (await worker?.terminate()),
  };
}

type Work<Job, Result> = (job: Job) => Result | Promise<Result>;

async function attempt<Job, Result>(work: Work<Job, Result>, job: Job): Promise<Finished<Result>> {
  try {
    return { result: await work(job) };
  } catch (error) {
    const { name, message } = error instanceof Error ? error : new Error(String(error));
    return { error: { name, message } };
  }
}

/** The other end of `startWorker`. Work that waits for anything must be sent one job at a time. */
export function serveJobs<Job, Result>(work: Work<Job, Result>): void {
  const port = parentPort;
  port?.on('message', async (first: Job) => {
    const due = performance.now() + BUNCH_MS;
    const bunch = [await attempt(work, first)];
    while (performance.now() < due) {
      const next = receiveMessageOnPort(port);
      if (!next) break;
      bunch.push(await attempt(work, next.message as Job));
    }
    port.postMessage(bunch);
  });
}
