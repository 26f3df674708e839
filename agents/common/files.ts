import {
  appendFileSync,
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readFileSync,
  readSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { messageOf, RunError } from '../../protocol/errors.js';

const PIECE_BYTES = 1 << 20;
const NEWLINE = 0x0a;

/** Makes the file's folder, and names the file if writing fails: the error of a full disk does not. */
export function writing(file: string, write: () => void): void {
  try {
    if (!existsSync(dirname(file))) mkdirSync(dirname(file), { recursive: true });
    write();
  } catch (error) {
    throw new RunError(`cannot write ${file}: ${messageOf(error)}`, { cause: error });
  }
}

/** Writes text that may be longer than any string can be. */
function writePieces(file: string, pieces: Iterable<string>): void {
  const descriptor = openSync(file, 'w');
  try {
    let pending = '';
    for (const piece of pieces) {
      if ((pending += piece).length < PIECE_BYTES) continue;
      writeFileSync(descriptor, pending);
      pending = '';
    }
    writeFileSync(descriptor, pending);
  } finally {
    closeSync(descriptor);
  }
}

/** A reader, or a restart after a crash, sees the old content or the new, never a part. */
export function writeAtomically(file: string, content: string | Iterable<string>): void {
  const draft = `${file}.partial`;
  writing(file, () => {
    try {
      writePieces(draft, typeof content === 'string' ? [content] : content);
      renameSync(draft, file);
    } catch (error) {
      rmSync(draft, { force: true });
      throw error;
    }
  });
}

/** Each line that has its end, with that end. Only one is held at a time. */
export function* completeLines(file: string): Generator<Buffer> {
  const descriptor = openSync(file, 'r');
  try {
    let begun: Buffer[] = [];
    for (;;) {
      const buffer = Buffer.allocUnsafe(PIECE_BYTES);
      let piece = buffer.subarray(0, readSync(descriptor, buffer, 0, PIECE_BYTES, null));
      if (piece.length === 0) return;
      for (let end; (end = piece.indexOf(NEWLINE) + 1); [begun, piece] = [[], piece.subarray(end)])
        yield Buffer.concat([...begun, piece.subarray(0, end)]);
      begun.push(piece);
    }
  } finally {
    closeSync(descriptor);
  }
}

export function appendJsonLine(file: string, value: object): void {
  writing(file, () => appendFileSync(file, JSON.stringify(value) + '\n'));
}

interface OutcomeFile {
  fingerprint: string;
  outcomes: object;
}

/** Writes `record`, keeping the other outcomes that the file holds for the same game. */
export function saveOutcomes(file: string, record: OutcomeFile): void {
  const earlier = existsSync(file) ? (JSON.parse(readFileSync(file, 'utf8')) as OutcomeFile) : undefined;
  const kept = earlier?.fingerprint === record.fingerprint ? earlier.outcomes : {};
  writeAtomically(file, JSON.stringify({ ...record, outcomes: { ...kept, ...record.outcomes } }) + '\n');
}
