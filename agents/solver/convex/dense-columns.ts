import { workspace } from '../program/workspace.js';

/**
 * A column that stands in many rows would fill the normal equations. It is left out of their LDLᵀ and then added as a
 * factor of its own: `D + weight·p·pᵀ = M·D'·Mᵀ`, where `L·p` is the column and M has `p[i]·shares[k]` below a diagonal
 * of ones. Unlike the Sherman-Morrison formula, this holds where the other columns alone leave the equations singular.
 */
export interface DenseFactor {
  column: number;
  p: Float64Array;
  shares: Float64Array;
}

const stores: ((length: number) => Omit<DenseFactor, 'column'>)[] = [];

/** They last until the next call. */
export function denseFactors(columns: Int32Array, size: number): DenseFactor[] {
  const factors: DenseFactor[] = [];
  for (let k = 0; k < columns.length; k++) {
    const { p, shares } = (stores[k] ??= workspace(Float64Array, 'p', 'shares'))(size);
    factors.push({ column: columns[k], p, shares });
  }
  return factors;
}

/** Finds the shares for `p`, and turns D into D'. A pivot that stays within its `noise` keeps an inverse of zero. */
export function addToPivots(
  { p, shares }: DenseFactor,
  weight: number,
  { size, inversePivots, noise }: { size: number; inversePivots: Float64Array; noise: Float64Array },
): void {
  for (let i = 0, left = weight; i < size; i++) {
    const added = left * p[i] * p[i];
    if (inversePivots[i] > 0) {
      const kept = 1 / (1 + added * inversePivots[i]);
      shares[i] = left * p[i] * (inversePivots[i] *= kept);
      left *= kept;
    } else if (added > noise[i]) {
      inversePivots[i] = 1 / added;
      shares[i] = 1 / p[i];
      left = 0;
    } else shares[i] = 0;
  }
}

/** Overwrites `b` with `M⁻¹·b`. */
export function forwardThrough({ p, shares }: DenseFactor, size: number, b: Float64Array): void {
  for (let i = 0, sum = 0; i < size; i++) sum += shares[i] * (b[i] -= p[i] * sum);
}

/** Overwrites `b` with `M⁻ᵀ·b`. */
export function backThrough({ p, shares }: DenseFactor, size: number, b: Float64Array): void {
  for (let i = size - 1, sum = 0; i >= 0; i--) sum += p[i] * (b[i] -= shares[i] * sum);
}
