/** A sparse matrix by columns: column `j` holds the entries from `starts[j]` up to `starts[j + 1]`. */
export interface SparseColumns {
  starts: Int32Array;
  rows: Int32Array;
  values: Float64Array;
}

/** Solves `A·diag(weights)·Aᵀ·y = b`. */
export interface NormalEquations {
  factor(weights: Float64Array): void;
  /** Overwrites `b` with `y`. */
  solve(b: Float64Array): void;
}

/** A pivot that has lost this much of its size belongs to a row that depends on earlier ones. */
const LOST_PIVOT = 1e-15;

/**
 * An LDLᵀ factorization that stores each row from its first entry to the diagonal. Steps link only to their
 * neighbours, so that stretch is short. Gives nothing if its mean length exceeds `maxWidth`.
 */
export function normalEquations(
  { starts, rows, values }: SparseColumns,
  size: number,
  maxWidth: number,
): NormalEquations | undefined {
  const first = new Int32Array(size).map((_, i) => i);
  for (let j = 0; j + 1 < starts.length; j++) {
    for (let k = starts[j]; k < starts[j + 1]; k++)
      first[rows[k]] = Math.min(first[rows[k]], rows[starts[j]]);
  }
  // Entry (i, k) is stored at origin[i] + k.
  const origin = new Int32Array(size);
  let length = 0;
  for (let i = 0; i < size; i++) {
    origin[i] = length - first[i];
    length += i - first[i] + 1;
  }
  if (length > maxWidth * size) return undefined;
  const lower = new Float64Array(length);
  const inversePivots = new Float64Array(size);

  return {
    factor(weights) {
      lower.fill(0);
      for (let j = 0; j < weights.length; j++) {
        for (let a = starts[j]; a < starts[j + 1]; a++) {
          const weighted = weights[j] * values[a];
          for (let b = starts[j]; b <= a; b++) lower[origin[rows[a]] + rows[b]] += weighted * values[b];
        }
      }
      for (let i = 0; i < size; i++) {
        const row = origin[i];
        for (let k = first[i]; k < i; k++) {
          for (let p = Math.max(first[i], first[k]); p < k; p++) {
            lower[row + k] -= lower[row + p] * lower[origin[k] + p];
          }
        }
        let pivot = lower[row + i];
        for (let k = first[i]; k < i; k++) {
          const entry = lower[row + k];
          lower[row + k] *= inversePivots[k];
          pivot -= entry * lower[row + k];
        }
        inversePivots[i] = pivot > LOST_PIVOT * lower[row + i] ? 1 / pivot : 0;
      }
    },
    solve(b) {
      for (let i = 0; i < size; i++) {
        for (let k = first[i]; k < i; k++) b[i] -= lower[origin[i] + k] * b[k];
      }
      for (let i = 0; i < size; i++) b[i] *= inversePivots[i];
      for (let i = size - 1; i > 0; i--) {
        for (let k = first[i]; k < i; k++) b[k] -= lower[origin[i] + k] * b[i];
      }
    },
  };
}
