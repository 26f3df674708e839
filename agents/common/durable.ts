// Puts what was written on the disk itself, so that it outlasts a power cut.
import { closeSync, fsync, fsyncSync, openSync } from 'node:fs';
import { dirname } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { promisify } from 'node:util';

/** A host flushes many files at once, which the disk can serve together, but must not run out of descriptors. */
const lanes = Array.from({ length: 128 }, () => Promise.resolve());
let flushes = 0;
const dueFolders = new Map<string, Promise<void>>();

/** Windows cannot flush a folder, and some file systems flush nothing. */
function unlessUnsupported(error: unknown): void {
  const { code = '' } = error as NodeJS.ErrnoException;
  if (!['EINVAL', 'ENOTSUP', 'ENOSYS', 'EPERM', 'EISDIR'].includes(code)) throw error;
}

const openToFlush = (path: string): number => openSync(path, process.platform === 'win32' ? 'r+' : 'r');

/** Flushes a file's content, or a folder's names. */
export function flushNow(path: string): void {
  let descriptor: number | undefined;
  try {
    fsyncSync((descriptor = openToFlush(path)));
  } catch (error) {
    unlessUnsupported(error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** As `flushNow`, while the process goes on with other work. */
export function flush(path: string): Promise<void> {
  const lane = flushes++ % lanes.length;
  const flushed = lanes[lane].then(() => {
    const descriptor = openToFlush(path);
    return promisify(fsync)(descriptor).finally(() => closeSync(descriptor));
  });
  lanes[lane] = flushed.catch(() => undefined);
  return flushed.catch(unlessUnsupported);
}

/** Flushes a file's name. All who ask before the folder's turn share it. */
export function flushName(file: string): Promise<void> {
  const folder = dirname(file);
  const due = dueFolders.get(folder) ?? setImmediate().then(() => (dueFolders.delete(folder), flush(folder)));
  dueFolders.set(folder, due);
  return due;
}
