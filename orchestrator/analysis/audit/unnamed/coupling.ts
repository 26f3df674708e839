import type { Round } from '../seen-totals.js';
import type { Line } from './lines.js';
import { widthOf } from './trace.js';

/**
 * Storage and ramps tie steps together, and draw lines of their own while the other steps' prices stand still or move
 * in proportion. Such a line is `shifted` if another step gives up what it gains, and `possible` if it only could be.
 */
export type Coupling = 'shifted' | 'possible' | 'none';

const PRICE_ROUNDING = 1e-6;
const TOTALS = [
  { price: 'buyPrice', total: 'purchases', sign: -1 },
  { price: 'sellPrice', total: 'sales', sign: 1 },
] as const;

/** How much a quantity rises along the line, if it is a linear function of the line's price. */
function riseAlong(
  { from, to, points }: Line,
  valueOf: (round: Round) => number,
  slack: number,
): number | undefined {
  const start = valueOf(from.rounds[0]);
  const rise = valueOf(to.rounds[0]) - start;
  const isLinear = points.every(({ price, rounds }) => {
    const expected = start + (rise * (price - from.price)) / (to.price - from.price);
    return rounds.every((round) => Math.abs(valueOf(round) - expected) <= slack);
  });
  return isLinear ? rise : undefined;
}

export function couplingOf(line: Line, tolerance: number): Coupling {
  let coupling: Coupling = 'none';
  for (const t of line.from.rounds[0].buyPrice.keys()) {
    if (t === line.step) continue;
    for (const { price, total, sign } of TOTALS) {
      const priceRise = riseAlong(line, (round) => round[price][t], PRICE_ROUNDING);
      // Prices that rise by the same amount give no reason to shift energy.
      if (priceRise !== undefined && Math.abs(priceRise - widthOf(line)) <= PRICE_ROUNDING) continue;
      const supplyRise = riseAlong(line, (round) => sign * round[total][t], 3 * tolerance);
      if (supplyRise !== undefined && supplyRise < -20 * tolerance) return 'shifted';
      const isTraded = (): boolean =>
        line.points.every(({ rounds }) => rounds.every((round) => round[total][t] > 0));
      if (priceRise !== undefined && isTraded()) coupling = 'possible';
    }
  }
  return coupling;
}
