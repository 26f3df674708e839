import { times } from '../../common/numbers.js';

/**
 * Sparse equations in 2×2 blocks on a fixed graph. Eliminating the node of least degree first leaves a radial feeder with
 * no fill at all, so that the work grows with the buses. A general sparse LU would find that order again for every solve.
 */
export interface BlockSystem {
  /** Four numbers a block, row by row. `factor` overwrites them. */
  values: Float64Array;
  /** Where a block starts in `values`. */
  slot(row: number, column: number): number;
  factor(): void;
  /** Overwrites `b`, two numbers a node, with the solution. */
  solve(b: Float64Array, isTransposed?: boolean): void;
}

interface Pivot {
  node: number;
  /** Its neighbours when it is eliminated. */
  later: number[];
}

function leastDegreeOrder(size: number, edges: readonly (readonly [number, number])[]): Pivot[] {
  const neighbours = times(size, () => new Set<number>());
  for (const [a, b] of edges.filter(([a, b]) => a !== b)) {
    neighbours[a].add(b);
    neighbours[b].add(a);
  }
  const byDegree = times(size, (): number[] => []);
  neighbours.forEach((own, node) => byDegree[own.size].push(node));
  const isDone = new Uint8Array(size);
  const pivots: Pivot[] = [];
  for (let degree = 0; pivots.length < size;) {
    const node = byDegree[degree].pop();
    if (node === undefined) degree++;
    if (node === undefined || isDone[node] || neighbours[node].size !== degree) continue;
    const later = [...neighbours[node]];
    pivots.push({ node, later });
    isDone[node] = 1;
    for (const a of later) {
      neighbours[a].delete(node);
      for (const b of later) if (a !== b) neighbours[a].add(b);
      byDegree[neighbours[a].size].push(a);
      degree = Math.min(degree, neighbours[a].size);
    }
  }
  return pivots;
}

export function blockSystem(size: number, edges: readonly (readonly [number, number])[]): BlockSystem {
  const slots = new Map<number, number>();
  const slot = (row: number, column: number): number => {
    const key = row * size + column;
    if (!slots.has(key)) slots.set(key, 4 * slots.size);
    return slots.get(key) ?? 0;
  };
  const steps = leastDegreeOrder(size, edges).map(({ node, later }) => ({
    node,
    later,
    diagonal: slot(node, node),
    below: later.map((other) => slot(other, node)),
    right: later.map((other) => slot(node, other)),
    updated: later.flatMap((row) => later.map((column) => slot(row, column))),
  }));
  const v = new Float64Array(4 * slots.size);

  /** `target = kept·target + sign·left·right`, for blocks. */
  function multiply(target: number, kept: number, sign: number, left: number, right: number): void {
    const a = v[left] * v[right] + v[left + 1] * v[right + 2];
    const b = v[left] * v[right + 1] + v[left + 1] * v[right + 3];
    const c = v[left + 2] * v[right] + v[left + 3] * v[right + 2];
    const d = v[left + 2] * v[right + 1] + v[left + 3] * v[right + 3];
    v[target] = kept * v[target] + sign * a;
    v[target + 1] = kept * v[target + 1] + sign * b;
    v[target + 2] = kept * v[target + 2] + sign * c;
    v[target + 3] = kept * v[target + 3] + sign * d;
  }

  /** `b[to] = kept·b[to] + sign·block·b[from]`. `flip` is 1 for the block's transpose. */
  function apply(
    b: Float64Array,
    to: number,
    kept: number,
    sign: number,
    block: number,
    from: number,
    flip: number,
  ): void {
    const first = v[block] * b[2 * from] + v[block + 1 + flip] * b[2 * from + 1];
    const second = v[block + 2 - flip] * b[2 * from] + v[block + 3] * b[2 * from + 1];
    b[2 * to] = kept * b[2 * to] + sign * first;
    b[2 * to + 1] = kept * b[2 * to + 1] + sign * second;
  }

  return {
    values: v,
    slot,
    factor() {
      for (const { diagonal: d, below, right, updated } of steps) {
        const first = v[d];
        const scale = 1 / (first * v[d + 3] - v[d + 1] * v[d + 2]);
        v[d] = v[d + 3] * scale;
        v[d + 1] *= -scale;
        v[d + 2] *= -scale;
        v[d + 3] = first * scale;
        for (let i = 0, k = 0; i < below.length; i++) {
          for (let j = 0; j < right.length; j++, k++) {
            if (i === 0) multiply(right[j], 0, 1, d, right[j]);
            multiply(updated[k], 1, -1, below[i], right[j]);
          }
        }
        for (const block of below) multiply(block, 0, 1, block, d);
      }
    },
    solve(b, isTransposed = false) {
      const flip = Number(isTransposed);
      for (const { node, later, diagonal, below, right } of steps) {
        const blocks = isTransposed ? right : below;
        for (let k = 0; k < later.length; k++) apply(b, later[k], 1, -1, blocks[k], node, flip);
        apply(b, node, 0, 1, diagonal, node, flip);
      }
      for (let s = steps.length - 1; s >= 0; s--) {
        const { node, later, below, right } = steps[s];
        const blocks = isTransposed ? below : right;
        for (let k = 0; k < later.length; k++) apply(b, node, 1, -1, blocks[k], later[k], flip);
      }
    },
  };
}
