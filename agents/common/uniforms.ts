import { deriveSeed } from './random.js';

const IN_ORDER = Uint8Array.from({ length: 256 }, (_, k) => k);
const state = new Uint8Array(256);
const [TWO_TO_48, TWO_TO_52, TWO_TO_53] = [0x1_0000_0000_0000, 0x10_0000_0000_0000, 0x20_0000_0000_0000];

/**
 * The first `count` numbers of `randomStream(...inputs)`, which is RC4 without its first 256 bytes. The library takes
 * several times as long to start a stream as to draw a day from it, and a settlement starts one per VPP and sample.
 */
export function firstUniforms(count: number, ...inputs: unknown[]): number[] {
  const key = deriveSeed(...inputs);
  state.set(IN_ORDER);
  for (let k = 0, other = 0; k < 256; k++) {
    const value = state[k];
    other = (other + value + key.charCodeAt(k & 63)) & 255;
    state[k] = state[other];
    state[other] = value;
  }
  let i = 0;
  let j = 0;
  function nextBytes(bytes: number): number {
    let [own, other, number] = [i, j, 0];
    for (let k = 0; k < bytes; k++) {
      const first = state[(own = (own + 1) & 255)];
      const second = state[(other = (other + first) & 255)];
      state[own] = second;
      state[other] = first;
      if (bytes < 256) number = number * 256 + state[(first + second) & 255];
    }
    i = own;
    j = other;
    return number;
  }
  nextBytes(256);
  const uniforms: number[] = [];
  while (uniforms.length < count) {
    // Bytes are added until the fraction has all of a double's digits, and cut so that it cannot round up.
    let numerator = nextBytes(6);
    let denominator = TWO_TO_48;
    let last = 0;
    for (; numerator < TWO_TO_52; last = nextBytes(1)) {
      numerator = (numerator + last) * 256;
      denominator *= 256;
    }
    for (; numerator >= TWO_TO_53; last >>>= 1) {
      numerator /= 2;
      denominator /= 2;
    }
    uniforms.push((numerator + last) / denominator);
  }
  return uniforms;
}
