import {
  appendFileSync,
  closeSync,
  existsSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { messageOf, RunError } from '../../protocol/errors.js';
import { flushNow } from './durable.js';

const PIECE_BYTES = 1 << 16;
const NEWLINE = 0x0a;

/** Names the file, which the error of a full disk does not. */
export function writeError(file: string, error: unknown): RunError {
  return new RunError(`cannot write ${file}: ${messageOf(error)}`, { cause: error });
}

export function makeFolder(folder: string): void {
  if (existsSync(folder)) return;
  makeFolder(dirname(folder));
  mkdirSync(folder, { recursive: true });
  flushNow(dirname(folder));
}

/** Makes the file's folder first, and names the file if writing fails. */
export function writing<T>(file: string, write: () => T): T {
  try {
    makeFolder(dirname(file));
    return write();
  } catch (error) {
    throw writeError(file, error);
  }
}

/** A new file for text that may be longer than any string can be. */
export function openWriter(file: string, mode?: number): { write(piece: string): void; close(): void } {
  const descriptor = openSync(file, 'w', mode);
  let pending = '';
  return {
    write(piece) {
      if ((pending += piece).length < PIECE_BYTES) return;
      writeFileSync(descriptor, pending);
      pending = '';
    },
    close() {
      try {
        writeFileSync(descriptor, pending);
      } finally {
        closeSync(descriptor);
      }
    },
  };
}

export function writePieces(file: string, pieces: string | Iterable<string>, mode?: number): void {
  const { write, close } = openWriter(file, mode);
  try {
    for (const piece of typeof pieces === 'string' ? [pieces] : pieces) write(piece);
  } finally {
    close();
  }
}

export const draftOf = (file: string): string => `${file}.partial`;

/** A reader, or a restart after a crash, sees the old content or the new, never a part. */
export function writeAtomically(file: string, content: string | Iterable<string>): void {
  const draft = draftOf(file);
  writing(file, () => {
    try {
      writePieces(draft, content);
      renameSync(draft, file);
    } catch (error) {
      rmSync(draft, { force: true });
      throw error;
    }
  });
}

/** What has this name, be it a link that leads nowhere. Nothing has, if the way to it leads through a file. */
export function entryAt(path: string): Stats | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false });
  } catch (error) {
    if (['ENOTDIR', 'ELOOP'].includes((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw error;
  }
}

export const isTaken = (path: string): boolean => entryAt(path) !== undefined;

export const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();

export const namesIn = (...path: string[]): string[] =>
  isFolder(join(...path)) ? readdirSync(join(...path)) : [];

/** The first bytes of a plain file, which a link is not. */
export function headOf(file: string, bytes: number): Buffer | undefined {
  if (!entryAt(file)?.isFile()) return undefined;
  const [descriptor, head] = [openSync(file, 'r'), Buffer.alloc(bytes)];
  try {
    return head.subarray(0, readSync(descriptor, head));
  } finally {
    closeSync(descriptor);
  }
}

/** Whether a file begins in one of these ways, as far as it goes: a power cut may have left only a part of it, or zeros. */
export function beginsWith(file: string, starts: readonly string[]): boolean {
  const head = headOf(file, Math.max(...starts.map((start) => Buffer.byteLength(start))));
  const text = head?.toString().replace(/\0+$/, '');
  return text !== undefined && starts.some((start) => text.startsWith(start) || start.startsWith(text));
}

/** Each line that has its end, with that end. Only one is held at a time. */
export function* completeLines(file: string, start: number = 0): Generator<Buffer, void> {
  const descriptor = openSync(file, 'r');
  try {
    let begun: Buffer[] = [];
    for (let position = start; ;) {
      const buffer = Buffer.allocUnsafe(PIECE_BYTES);
      let piece = buffer.subarray(0, readSync(descriptor, buffer, 0, PIECE_BYTES, position));
      if (piece.length === 0) return;
      position += piece.length;
      for (let end; (end = piece.indexOf(NEWLINE) + 1); [begun, piece] = [[], piece.subarray(end)])
        yield Buffer.concat([...begun, piece.subarray(0, end)]);
      begun.push(piece);
    }
  } finally {
    closeSync(descriptor);
  }
}

/** The lines of a file that is only added to. A last one that a crash left without its end, or with a hole of zeros, does not count. */
export function* loggedLines(file: string): Generator<Buffer> {
  let last: Buffer | undefined;
  for (const line of completeLines(file)) {
    if (last) yield last;
    last = line;
  }
  if (last && !last.includes(0)) yield last;
}

export function appendJsonLine(file: string, value: object): void {
  writing(file, () => appendFileSync(file, JSON.stringify(value) + '\n'));
}

/** As `appendJsonLine`, and the line is on the disk when this returns. */
export function appendDurably(file: string, value: object): void {
  const isNew = !existsSync(file);
  appendJsonLine(file, value);
  writing(file, () => [file, ...(isNew ? [dirname(file)] : [])].forEach(flushNow));
}
