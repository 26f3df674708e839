import { parentPort, workerData } from 'node:worker_threads';
import { type BoundJob, optimize } from './optimize.js';

await optimize(workerData as BoundJob, (findings) => parentPort?.postMessage(findings));
