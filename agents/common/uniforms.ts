// The first numbers of many `randomStream`s, which are RC4 without its first 256 bytes. The library takes several times
// as long to start a stream as to draw a day from it, and a settlement starts one per VPP and sample.
import { deriveSeed, randomStream } from './random.js';

/** A step of RC4 waits for the one before, so the processor is given this many streams at once. */
const LANES = 4;
const IN_ORDER = Uint8Array.from({ length: 256 * LANES }, (_, k) => k);
const [state, keys] = [new Uint8Array(256 * LANES), new Uint8Array(64 * LANES)];
const [TWO_TO_32, TWO_TO_56, TWO_TO_64] = [0x1_0000_0000, 0x100_0000_0000_0000, 0x1_0000_0000_0000_0000];
let bytes = new Uint8Array(0);

/** Swaps place `i` of a lane's state with the next `j`, which it returns. */
function swap(lane: number, i: number, j: number): number {
  const value = state[lane | i];
  const next = (j + value) & 255;
  state[lane | i] = state[lane | next];
  state[lane | next] = value;
  return next;
}

const outputOf = (lane: number, i: number, j: number): number =>
  state[lane | ((state[lane | i] + state[lane | j]) & 255)];

/** Fills `bytes` with so many of each lane's stream, one lane after another. */
function runLanes(length: number): void {
  state.set(IN_ORDER);
  let [a, b, c, d] = [0, 0, 0, 0];
  for (let i = 0; i < 256; i++) {
    a = swap(0, i, a + keys[i & 63]);
    b = swap(256, i, b + keys[64 | (i & 63)]);
    c = swap(512, i, c + keys[128 | (i & 63)]);
    d = swap(768, i, d + keys[192 | (i & 63)]);
  }
  a = b = c = d = 0;
  const out = bytes;
  for (let k = -256; k < length; k++) {
    const i = (k + 1) & 255;
    a = swap(0, i, a);
    b = swap(256, i, b);
    c = swap(512, i, c);
    d = swap(768, i, d);
    if (k < 0) continue;
    out[k] = outputOf(0, i, a);
    out[length + k] = outputOf(256, i, b);
    out[2 * length + k] = outputOf(512, i, c);
    out[3 * length + k] = outputOf(768, i, d);
  }
}

/** A number takes seven bytes, or eight if those have too few digits, cut so that it cannot round up. False if that is not enough. */
function readUniforms(uniforms: Float64Array, start: number, end: number): boolean {
  const from = bytes;
  for (let k = 0, at = start; k < uniforms.length; k++) {
    if (at + 8 > end) return false;
    let high = (from[at] << 16) | (from[at + 1] << 8) | from[at + 2];
    const isShort = high < 0x10_0000;
    if (isShort) high = (high << 8) | from[++at + 2];
    if (high < 0x10_0000) return false;
    const low = (from[at + 3] << 24) | (from[at + 4] << 16) | (from[at + 5] << 8) | from[at + 6];
    const cut = 11 - Math.clz32(high);
    uniforms[k] = (high * TWO_TO_32 + (((low >>> cut) << cut) >>> 0)) / (isShort ? TWO_TO_64 : TWO_TO_56);
    at += 7;
  }
  return true;
}

/** Gives `take` the first `count` numbers of `randomStream(seed, sample)` for each sample. The list is used again. */
export function forEachStream(
  count: number,
  seed: string,
  [first, end]: [number, number],
  take: (uniforms: Float64Array, sample: number) => void,
): void {
  const uniforms = new Float64Array(count);
  const length = Math.ceil(7.125 * count) + 8;
  if (bytes.length < LANES * length) bytes = new Uint8Array(LANES * length);
  for (let sample = first; sample < end; sample += LANES) {
    const lanes = Math.min(LANES, end - sample);
    for (let lane = 0; lane < lanes; lane++) {
      const key = deriveSeed(seed, sample + lane);
      for (let k = 0; k < 64; k++) keys[64 * lane + k] = key.charCodeAt(k);
    }
    runLanes(length);
    for (let lane = 0; lane < lanes; lane++) {
      if (!readUniforms(uniforms, lane * length, (lane + 1) * length)) {
        const random = randomStream(seed, sample + lane);
        for (let k = 0; k < count; k++) uniforms[k] = random();
      }
      take(uniforms, sample + lane);
    }
  }
}
