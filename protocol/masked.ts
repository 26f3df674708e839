import { endianness } from 'node:os';

/** A masked reply holds the positive parts, the negative parts, and a zero that shows whether the masks cancelled. */
export function maskedWordCount(quantities: number): number {
  return 2 * quantities + 1;
}

/** Little-endian 64-bit words, which add up modulo 2⁶⁴. */
export function toWords(bytes: Uint8Array): BigInt64Array {
  const words = new BigInt64Array(bytes.length / 8);
  const view = Buffer.from(words.buffer);
  view.set(bytes);
  if (endianness() === 'BE') view.swap64();
  return words;
}

export function encodeWords(words: BigInt64Array): string {
  const bytes = Buffer.from(words.slice().buffer);
  return (endianness() === 'BE' ? bytes.swap64() : bytes).toString('base64');
}

export function addWords(sum: BigInt64Array, words: BigInt64Array, sign: 1 | -1): void {
  if (sign > 0) for (let k = 0; k < sum.length; k++) sum[k] += words[k];
  else for (let k = 0; k < sum.length; k++) sum[k] -= words[k];
}
