import { workspace } from '../program/workspace.js';
import { addToPivots, backThrough, type DenseFactor, denseFactors, forwardThrough } from './dense-columns.js';
import type { StandardForm } from './standard-form.js';

/**
 * `A·diag(weights)·Aᵀ` as LDLᵀ, with each row stored from its first entry to the diagonal. Steps link only to their
 * neighbours, so that stretch is short. Dense columns have factors of their own.
 */
export interface NormalEquations {
  size: number;
  first: Int32Array;
  /** Entry (i, k) is stored at `origin[i] + k`. */
  origin: Int32Array;
  length: number;
  entries: Float64Array;
  inversePivots: Float64Array;
  /** Per row: the size up to which its pivot is rounding. */
  noise: Float64Array;
  isDense: Int8Array;
  dense: DenseFactor[];
}

const MAX_MEAN_WIDTH = 40;
/** A pivot that has lost this much of its size belongs to a row that depends on earlier ones. */
const LOST_PIVOT = 1e-15;

const layout = workspace(Int32Array, 'first', 'origin');
const factors = workspace(Float64Array, 'entries', 'inversePivots', 'noise');
const marks = workspace(Int8Array, 'isDense');

/** Gives nothing if the rows are too long to be worth it. The equations last until the next call. */
export function normalEquations({
  starts,
  rows,
  target,
  denseColumns,
}: StandardForm): NormalEquations | undefined {
  const size = target.length;
  const { first, origin } = layout(size);
  for (let i = 0; i < size; i++) first[i] = i;
  const isDense = marks(starts.length).isDense.fill(0, 0, starts.length);
  for (const j of denseColumns) isDense[j] = 1;
  for (let j = 0; j + 1 < starts.length; j++) {
    if (isDense[j]) continue;
    for (let k = starts[j] + 1; k < starts[j + 1]; k++)
      first[rows[k]] = Math.min(first[rows[k]], rows[starts[j]]);
  }
  let length = 0;
  for (let i = 0; i < size; i++) {
    origin[i] = length - first[i];
    length += i - first[i] + 1;
  }
  if (length > MAX_MEAN_WIDTH * size) return undefined;
  const { entries, inversePivots, noise } = factors(length);
  const dense = denseFactors(denseColumns, size);
  return { size, first, origin, length, entries, inversePivots, noise, isDense, dense };
}

/** Overwrites `b` with `L⁻¹·b`, and takes it on through the first `count` dense factors. */
function forward(
  { size, first, origin, entries, dense }: NormalEquations,
  count: number,
  b: Float64Array,
): void {
  for (let i = 0; i < size; i++) {
    let value = b[i];
    for (let k = first[i], row = origin[i]; k < i; k++) value -= entries[row + k] * b[k];
    b[i] = value;
  }
  for (let d = 0; d < count; d++) forwardThrough(dense[d], size, b);
}

/** With `shift` added to the diagonal. */
export function factor(
  { starts, rows, values }: StandardForm,
  equations: NormalEquations,
  weights: Float64Array,
  shift: number,
): void {
  const { size, first, origin, length, entries, inversePivots, noise, isDense, dense } = equations;
  entries.fill(0, 0, length);
  for (let j = 0, count = starts.length - 1; j < count; j++) {
    const weight = weights[j];
    if (weight === 0 || isDense[j]) continue;
    for (let start = starts[j], a = start, end = starts[j + 1]; a < end; a++) {
      const weighted = weight * values[a];
      const row = origin[rows[a]];
      entries[row + rows[a]] += weighted * values[a];
      for (let b = start; b < a; b++) entries[row + rows[b]] += weighted * values[b];
    }
  }
  for (let i = 0; i < size; i++) {
    const row = origin[i];
    const from = first[i];
    for (let k = from + 1; k < i; k++) {
      const other = origin[k];
      let entry = entries[row + k];
      for (let p = Math.max(from, first[k]); p < k; p++) entry -= entries[row + p] * entries[other + p];
      entries[row + k] = entry;
    }
    const diagonal = entries[row + i];
    let pivot = diagonal + shift;
    for (let k = from; k < i; k++) {
      const entry = entries[row + k];
      pivot -= entry * (entries[row + k] = entry * inversePivots[k]);
    }
    noise[i] = LOST_PIVOT * diagonal;
    inversePivots[i] = pivot > noise[i] ? 1 / pivot : 0;
  }
  for (let d = 0; d < dense.length; d++) {
    const { column, p } = dense[d];
    p.fill(0, 0, size);
    for (let k = starts[column]; k < starts[column + 1]; k++) p[rows[k]] = values[k];
    forward(equations, d, p);
    addToPivots(dense[d], weights[column], equations);
  }
}

/** Overwrites the right-hand side `b` with the solution. */
export function solveFactored(equations: NormalEquations, b: Float64Array): void {
  const { size, first, origin, entries, inversePivots, dense } = equations;
  forward(equations, dense.length, b);
  for (let i = 0; i < size; i++) b[i] *= inversePivots[i];
  for (let d = dense.length - 1; d >= 0; d--) backThrough(dense[d], size, b);
  for (let i = size - 1; i > 0; i--) {
    const value = b[i];
    for (let k = first[i], row = origin[i]; k < i; k++) b[k] -= entries[row + k] * value;
  }
}
