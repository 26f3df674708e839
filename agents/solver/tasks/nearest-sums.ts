/** Two steps share out at most this many tasks anew. */
export const MAX_TERMS = 12;

interface Half {
  sums: Float64Array;
  masks: Int32Array;
}

export interface Subset {
  sum: number;
  /** 0 if there is no such subset. */
  mask: number;
}

const [left, right] = [0, 1].map((): Half => {
  const length = 1 << (MAX_TERMS / 2);
  return { sums: new Float64Array(length), masks: new Int32Array(length) };
});

/** Lists the subsets of some terms by the rising sum of their sizes, and returns their number. Each term merges in from the back. */
function listSums({ sums, masks }: Half, terms: Float64Array, from: number, to: number): number {
  sums[0] = masks[0] = 0;
  let length = 1;
  for (let bit = from; bit < to; bit++, length *= 2) {
    const size = Math.abs(terms[bit]);
    for (let low = length - 1, high = length - 1, k = 2 * length - 1; high >= 0; k--) {
      if (low >= 0 && sums[low] > sums[high] + size) {
        sums[k] = sums[low];
        masks[k] = masks[low--];
      } else {
        sums[k] = sums[high] + size;
        masks[k] = masks[high--] | (1 << bit);
      }
    }
  }
  return length;
}

/** The subsets of the first `count` terms whose sums lie next below and above `target`, the empty one aside. */
export function nearestSums(terms: Float64Array, count: number, target: number): [Subset, Subset] {
  // Leaving a negative term out adds its size to the least sum, so only sizes are listed.
  let least = 0;
  let negative = 0;
  for (let bit = 0; bit < count; bit++) {
    if (terms[bit] >= 0) continue;
    least += terms[bit];
    negative |= 1 << bit;
  }
  const lefts = listSums(left, terms, 0, count >> 1);
  const rights = listSums(right, terms, count >> 1, count);
  const below = { sum: -Infinity, mask: 0 };
  const above = { sum: Infinity, mask: 0 };
  const maskAt = (i: number, k: number): number => (left.masks[i] | right.masks[k]) ^ negative;
  const consider = (i: number, k: number): boolean => {
    const sum = least + left.sums[i] + right.sums[k];
    const isBelow = sum <= target;
    const nearest = isBelow ? below : above;
    if (maskAt(i, k) !== 0 && (isBelow ? sum > below.sum : sum < above.sum)) {
      nearest.sum = sum;
      nearest.mask = maskAt(i, k);
    }
    return isBelow;
  };
  for (let i = 0, k = rights - 1; i < lefts && k >= 0;) {
    const isBelow = consider(i, k);
    // Moving on skips a row or a column of sums. Without the empty subset, the next one in it may be the nearest.
    if (maskAt(i, k) === 0 && (isBelow ? k > 0 : i + 1 < lefts))
      consider(isBelow ? i : i + 1, isBelow ? k - 1 : k);
    if (isBelow) i++;
    else k--;
  }
  return [below, above];
}
