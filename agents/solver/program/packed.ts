import { workspace } from './workspace.js';

type Vector = Float64Array | Int32Array;

/** Each vector's entries in turn: an index as it is, and any other number as its place in `numbers`. */
interface Packed {
  names: string[];
  lengths: number[];
  areIndices: boolean[];
  codes: Uint16Array | Int32Array;
  numbers: Float64Array;
}

const shared = workspace(Float64Array, 'memory');

function encode(vectors: Record<string, Vector>): Packed {
  const all = Object.values(vectors);
  const codes = new Int32Array(all.reduce((total, { length }) => total + length, 0));
  // A map would take −0 for 0, so both have their places from the start.
  const numbers = [0, -0];
  const places = new Map<number, number>();
  const placeOf = (value: number): number => {
    if (value === 0) return Object.is(value, 0) ? 0 : 1;
    const known = places.get(value);
    if (known === undefined) places.set(value, numbers.length);
    return known ?? numbers.push(value) - 1;
  };
  let next = 0;
  for (const vector of all) {
    if (vector instanceof Int32Array) codes.set(vector, next);
    else
      for (let k = 0; k < vector.length; k++)
        codes[next + k] =
          k > 0 && Object.is(vector[k], vector[k - 1]) ? codes[next + k - 1] : placeOf(vector[k]);
    next += vector.length;
  }
  let bits = 0;
  for (let k = 0; k < codes.length; k++) bits |= codes[k];
  return {
    names: Object.keys(vectors),
    lengths: all.map((vector) => vector.length),
    areIndices: all.map((vector) => vector instanceof Int32Array),
    codes: bits >>> 16 === 0 ? new Uint16Array(codes) : codes,
    numbers: new Float64Array(numbers),
  };
}

function decode({ names, lengths, areIndices, codes, numbers }: Packed): Record<string, Vector> {
  const { buffer } = shared(codes.length).memory;
  const vectors: Record<string, Vector> = {};
  for (let v = 0, start = 0; v < names.length; start += lengths[v++]) {
    const length = lengths[v];
    if (areIndices[v]) {
      const indices = (vectors[names[v]] = new Int32Array(buffer, 8 * start, length));
      for (let k = 0; k < length; k++) indices[k] = codes[start + k];
    } else {
      const values = (vectors[names[v]] = new Float64Array(buffer, 8 * start, length));
      for (let k = 0; k < length; k++) values[k] = numbers[codes[start + k]];
    }
  }
  return vectors;
}

/**
 * Keeps vectors at two bytes an entry, because a program repeats most of its numbers in every step. The function
 * returned unpacks exact copies, which last until anything else is unpacked.
 */
export function pack<T extends Record<string, Vector>>(vectors: T): () => T {
  const packed = encode(vectors);
  return () => decode(packed) as T;
}
