import crypto from 'node:crypto';
import seedrandom from 'seedrandom';
import { jsonPieces } from './json.js';

/** Uniform on [0, 1). */
export type Random = () => number;

/** A seed for one purpose and party, from which the inputs cannot be read back. */
export function deriveSeed(...inputs: unknown[]): string {
  const text = JSON.stringify(inputs);
  // The first is twice as quick, but only there from Node 20.12 on.
  return crypto.hash?.('sha256', text) ?? crypto.createHash('sha256').update(text).digest('hex');
}

/** `deriveSeed` of one input that may be too long for a string, because of a list `depth` levels within it. */
export function deriveSeedInPieces(input: unknown, depth: number): string {
  const hash = crypto.createHash('sha256');
  for (const piece of jsonPieces([input], depth + 2)) hash.update(piece);
  return hash.digest('hex');
}

export function randomStream(...inputs: unknown[]): Random {
  return seedrandom(deriveSeed(...inputs));
}

/** From two uniform numbers. */
export function normalFrom(first: number, second: number): number {
  return Math.sqrt(-2 * Math.log(1 - first)) * Math.cos(2 * Math.PI * second);
}

export function standardNormal(random: Random): number {
  return normalFrom(random(), random());
}

export function shuffled<T>(values: readonly T[], random: Random): T[] {
  const result = [...values];
  for (let last = result.length - 1; last > 0; last--) {
    const other = Math.floor(random() * (last + 1));
    [result[last], result[other]] = [result[other], result[last]];
  }
  return result;
}
