import type { Trades } from '../../../protocol/tariff.js';
import { clamp } from '../../common/numbers.js';
import type { SearchContext, SearchMethod } from './method.js';
import { priceAt } from './unit-cube.js';

const FIRST_STRIDE = 0.25;
const SHRINK = 0.5;
/** Storage moves a step's balancing price while the others settle, so a stride must be able to grow again. */
const GROWTH = 1.2;
/** The search ends when no price moves by this share of its band. */
const LEAST_MOVE = 1e-7;

/** Seeks one price per step at which purchases equal sales: it rises while the fleet buys, and falls while it sells. */
export function balanceSearch({
  grid,
}: Pick<SearchContext, 'grid'>): Pick<SearchMethod, 'ask'> & { tell(trades: Trades): void } {
  const steps = grid.buyPrice.map(() => ({ position: 0.5, stride: FIRST_STRIDE, direction: 0 }));
  let round = 0;
  let largestMove = Infinity;
  return {
    ask() {
      const prices = steps.map(({ position }, t) => priceAt(grid, t, position));
      return largestMove < LEAST_MOVE ? undefined : { buyPrice: prices, sellPrice: [...prices] };
    },
    tell({ purchases, sales }) {
      // Round 1 has two prices per step, and says nothing of the band's middle.
      if (round++ === 0) return;
      largestMove = 0;
      steps.forEach((step, t) => {
        const direction = Math.sign(purchases[t] - sales[t]);
        if (direction * step.direction < 0) step.stride *= SHRINK;
        if (direction * step.direction > 0) step.stride = Math.min(FIRST_STRIDE, step.stride * GROWTH);
        const position = clamp(step.position + direction * step.stride, 0, 1);
        largestMove = Math.max(largestMove, Math.abs(position - step.position));
        Object.assign(step, { position, direction });
      });
    },
  };
}
