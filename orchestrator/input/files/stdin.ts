import { readSync } from 'node:fs';
import { isatty } from 'node:tty';
import { InputError, messageOf } from '../../../protocol/errors.js';
import { LIMITS } from '../../../protocol/limits.js';

export const STDIN = '-';
/** How errors name a path. */
export const sourceOf = (path: string): string => (path === STDIN ? 'stdin' : path);

let piped: Buffer | undefined;

/** It is kept, because a sweep reads its scenario once for each run. */
export function readStdin(): Buffer {
  if (isatty(0)) throw new InputError(`${STDIN} reads from stdin, but nothing is piped in`);
  const pieces: Buffer[] = [];
  for (let size = 0; !piped;) {
    const piece = Buffer.allocUnsafe(1 << 16);
    const length = readPiece(piece);
    if ((size += length) > LIMITS.fileBytes)
      throw new InputError(`stdin is larger than ${LIMITS.fileBytes / (1 << 20)} MB`);
    if (length > 0) pieces.push(piece.subarray(0, length));
    else piped = Buffer.concat(pieces);
  }
  return piped;
}

/** A pipe that another Node process made does not wait for its writer. */
function readPiece(piece: Buffer): number {
  for (;;) {
    try {
      return readSync(0, piece);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EOF') return 0;
      if (code !== 'EAGAIN') throw new InputError(`cannot read stdin: ${messageOf(error)}`);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    }
  }
}
