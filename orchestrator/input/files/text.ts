import { isUtf8 } from 'node:buffer';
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
function isMostlyUtf8(bytes: Buffer): boolean {
  const text = bytes.toString();
  const count = (pattern: RegExp): number => text.length - text.replace(pattern, '').length;
  return count(/[\u0080-\u017f€]/g) >= count(/\uFFFD/g);
}

/** Text with `\n` for every kind of line end. */
export function decodeText(bytes: Buffer, encoding?: string): DecodedText {
  if (encoding !== undefined && !iconv().encodingExists(encoding)) {
    throw new InputError(`encoding "${encoding}" is unknown. Use a name such as windows-1250 or gbk`);
  }
  const known = markedEncoding(bytes) ?? encoding ?? (isUtf8(bytes) ? 'utf-8' : undefined);
  const used = known ?? (isMostlyUtf8(bytes) ? 'utf-8' : 'windows-1252');
  const text = used === 'utf-8' ? bytes.toString() : iconv().decode(bytes, used);
  // DOS programs end a file with Ctrl-Z.
  const body = text.endsWith('\x1a') ? text.slice(0, -1) : text;
  return { text: body.replace(/^\uFEFF+/, '').replace(/\r*\n|\r/g, '\n'), isGuessed: known === undefined };
}
