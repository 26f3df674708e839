import { isUtf8 } from 'node:buffer';
import { closeSync, openSync, readSync } from 'node:fs';
import { createRequire } from 'node:module';
import type iconvLite from 'iconv-lite';
import { InputError } from '../../../protocol/errors.js';

export interface DecodedText {
  text: string;
  /** The bytes are not valid Unicode and name no code page. */
  isGuessed: boolean;
}

// Every agent reads its configuration through this file, and hardly any needs the code pages.
const iconv = (): typeof iconvLite => createRequire(import.meta.url)('iconv-lite') as typeof iconvLite;

const BYTE_ORDER_MARKS = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

function markedEncoding(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 4);
  const marked = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark));
  if (marked) return marked[1];
  // In UTF-16, every digit and separator has a zero byte on the same side.
  const sample = bytes.subarray(0, 4096);
  const zeros = [0, 0];
  sample.forEach((byte, i) => (zeros[i % 2] += Number(byte === 0)));
  if (Math.max(...zeros) <= sample.length / 4) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

/** UTF-8 with a few stray bytes, as left by pasting from another file. */
function isMostlyUtf8(pieces: Iterable<Buffer>): boolean {
  let lead = 0;
  for (const bytes of pieces) {
    const text = bytes.toString();
    const count = (pattern: RegExp): number => text.length - text.replace(pattern, '').length;
    lead += count(/[\u0080-\u017f€]/g) - count(/\uFFFD/g);
  }
  return lead >= 0;
}

/** `pieces` gives the bytes from the start each time it is called. */
export function findEncoding(
  pieces: () => Iterable<Buffer>,
  declared?: string,
): { name: string; isGuessed: boolean } {
  if (declared !== undefined && !iconv().encodingExists(declared)) {
    throw new InputError(`encoding "${declared}" is unknown. Use a name such as windows-1250 or gbk`);
  }
  const [start] = pieces();
  const known = markedEncoding(start) ?? declared;
  if (known !== undefined) return { name: known, isGuessed: false };
  for (const bytes of pieces()) {
    if (!isUtf8(bytes)) return { name: isMostlyUtf8(pieces()) ? 'utf-8' : 'windows-1252', isGuessed: true };
  }
  return { name: 'utf-8', isGuessed: false };
}

function tidy(text: string): string {
  // DOS programs end a file with Ctrl-Z.
  const body = text.endsWith('\x1a') ? text.slice(0, -1) : text;
  return body.replace(/^\uFEFF+/, '').replace(/\r*\n|\r/g, '\n');
}

/** Text with `\n` for every kind of line end. */
export function decodeText(bytes: Buffer, encoding?: string): DecodedText {
  const { name, isGuessed } = findEncoding(() => [bytes], encoding);
  return { text: tidy(name === 'utf-8' ? bytes.toString() : iconv().decode(bytes, name)), isGuessed };
}

const PIECE_BYTES = 64 * 1024;

/** A file in pieces that split no UTF-8 character. Each piece is overwritten by the next. */
export function* bytePieces(file: string): Generator<Buffer> {
  const descriptor = openSync(file, 'r');
  const buffer = Buffer.alloc(PIECE_BYTES);
  try {
    for (
      let position = 0, end;
      (end = readSync(descriptor, buffer, 0, PIECE_BYTES, position));
      position += end
    ) {
      if (end === PIECE_BYTES) {
        end--;
        while (end > PIECE_BYTES - 4 && buffer[end] >> 6 === 0b10) end--;
      }
      yield buffer.subarray(0, end);
    }
  } finally {
    closeSync(descriptor);
  }
}

/** The text that `decodeText` would give, in pieces that may end anywhere in a line. */
export function* textPieces(file: string, encoding: string): Generator<string> {
  const decoder = iconv().getDecoder(encoding);
  let returns = '';
  for (const bytes of bytePieces(file)) {
    const text = returns + decoder.write(Buffer.from(bytes));
    // The line feed that goes with a carriage return may be in the next piece.
    let end = text.length;
    while (text[end - 1] === '\r') end--;
    returns = text.slice(end);
    yield tidy(text.slice(0, end));
  }
  yield tidy(returns + (decoder.end() ?? ''));
}
