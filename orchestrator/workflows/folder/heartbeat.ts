// The thread that keeps changing a folder's lock while its owner lives.
import { writeFileSync } from 'node:fs';
import { workerData } from 'node:worker_threads';

const { file, text, beatMs } = workerData as { file: string; text: string; beatMs: number };
let beats = 0;

setInterval(() => {
  try {
    // This flag never makes the file again once it is gone.
    writeFileSync(file, `${text}\n${++beats}\n`, { flag: 'r+' });
  } catch {
    // A shared file system may be away for a moment.
  }
}, beatMs);
