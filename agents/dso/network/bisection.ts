const HALVINGS = 20;

/** The greatest value up to `most` that passes, or 0. It ends early once it is known to this share of itself. */
export function greatestPassing(
  most: number,
  passes: (value: number) => boolean,
  precision: number = 0,
): number {
  let [low, high] = [0, most];
  for (let halving = 0; halving < HALVINGS && high - low > precision * low; halving++) {
    const middle = (low + high) / 2;
    if (passes(middle)) low = middle;
    else high = middle;
  }
  return low;
}
