// The exact sampler of Canonne, Kamath and Steinke, NeurIPS 2020. It uses whole numbers only, so no rounding can bend its distribution.

/** A uniform whole number from 0 up to, but without, `limit`. */
export type Below = (limit: bigint) => bigint;

/** Draws by rejection from an endless source of random bytes. */
export function uniformFrom(nextBytes: () => Buffer): Below {
  let bytes = nextBytes();
  let offset = 0;
  const word = (): bigint => {
    if (offset + 8 > bytes.length) [bytes, offset] = [nextBytes(), 0];
    return bytes.readBigUInt64LE((offset += 8) - 8);
  };
  return (limit) => {
    for (;;) {
      let [value, range] = [word(), 1n << 64n];
      for (; range < limit; range <<= 64n) value = (value << 64n) | word();
      if (value < range - (range % limit)) return value % limit;
    }
  };
}

/** True with a chance of exp(−numerator/denominator). */
function survives(numerator: bigint, denominator: bigint, below: Below): boolean {
  for (; numerator > denominator; numerator -= denominator) if (!survives(1n, 1n, below)) return false;
  let trials = 1n;
  while (below(denominator * trials) < numerator) trials++;
  return trials % 2n === 1n;
}

/** Each whole `x` with a chance in proportion to exp(−|x|/scale). */
function discreteLaplace(scale: bigint, below: Below): bigint {
  for (;;) {
    let size = below(scale);
    if (!survives(size, scale, below)) continue;
    while (survives(1n, 1n, below)) size += scale;
    if (below(2n) === 0n) return size;
    if (size > 0n) return -size;
  }
}

/** Each whole `x` with a chance in proportion to exp(−x²/2σ²), for a whole σ of at least 1. */
export function discreteGaussian(sigma: bigint, below: Below): bigint {
  for (;;) {
    const proposal = discreteLaplace(sigma, below);
    const distance = (proposal < 0n ? -proposal : proposal) - sigma;
    if (survives(distance * distance, 2n * sigma * sigma, below)) return proposal;
  }
}
