import { endianness } from 'node:os';

/** A masked reply holds the positive parts, the negative parts, and a zero that shows whether the masks cancelled. */
export function maskedWordCount(quantities: number): number {
  return 2 * quantities + 1;
}

const IS_BIG_ENDIAN = endianness() === 'BE';

/** Little-endian 64-bit words, which add up modulo 2⁶⁴. They may share their memory with `bytes`. */
export function toWords(bytes: Uint8Array): BigInt64Array {
  const own = IS_BIG_ENDIAN || bytes.byteOffset % 8 !== 0 ? new Uint8Array(bytes) : bytes;
  if (IS_BIG_ENDIAN) Buffer.from(own.buffer).swap64();
  return new BigInt64Array(own.buffer, own.byteOffset, own.length / 8);
}

/** The words of these positive and negative parts, before any mask. */
export function wordsOf(parts: ArrayLike<number>): BigInt64Array {
  const words = new BigInt64Array(parts.length + 1);
  for (let k = 0; k < parts.length; k++) words[k] = BigInt(parts[k]);
  return words;
}

export function encodeWords(words: BigInt64Array): string {
  const bytes = Buffer.from(words.slice().buffer);
  return (IS_BIG_ENDIAN ? bytes.swap64() : bytes).toString('base64');
}

export function addWords(sum: BigInt64Array, words: BigInt64Array, sign: 1 | -1): void {
  if (sign > 0) for (let k = 0; k < sum.length; k++) sum[k] += words[k];
  else for (let k = 0; k < sum.length; k++) sum[k] -= words[k];
}
