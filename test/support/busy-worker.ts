import { serveJobs } from '../../agents/common/worker.js';

serveJobs((milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds));
