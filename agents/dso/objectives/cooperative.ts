import { dsoRevenue } from '../../../protocol/tariff.js';
import { type Prices, toMegawatts } from '../../../protocol/values.js';
import { sum } from '../../common/numbers.js';
import type { Game } from '../game.js';
import type { DayRound } from '../rounds.js';
import { balanceSearch } from '../search/balance.js';
import type { Judge, Objective } from './objective.js';

export function hasOnePrice({ buyPrice, sellPrice }: Prices): boolean {
  return buyPrice.every((price, t) => price === sellPrice[t]);
}

/** What rounding each trade to whole watts can hide of the system's cost. */
export function roundingAllowance({
  grid,
  vpps,
  stepMinutes,
}: Pick<Game, 'grid' | 'stepMinutes'> & { vpps: readonly unknown[] }): number {
  const prices = grid.buyPrice.map((price, t) => Math.max(Math.abs(price), Math.abs(grid.sellPrice[t])));
  return (toMegawatts(0.5) * vpps.length * sum(prices) * stepMinutes) / 60;
}

/**
 * The value is minus a bound on how far the system's cost exceeds the least possible. With one price per step that
 * price is the multiplier of the fleet's balance, so by weak duality the bound is minus the DSO's revenue.
 */
function judge({ grid, stepMinutes }: Game): Judge {
  let best: DayRound | undefined;

  /** Under two prices each VPP could have traded as in the best round, which bounds what its own dispatch costs more. */
  function valueOf(round: DayRound): number {
    if (hasOnePrice(round.tariff)) {
      if (!best || round.revenue > best.revenue) best = round;
      return round.revenue;
    }
    if (!best) return -Infinity;
    const surcharge = dsoRevenue(grid, round.tariff, best, stepMinutes / 60) - best.revenue;
    return round.revenue - surcharge;
  }

  return { valueOf, revalue: valueOf, isSure: ({ tariff }) => hasOnePrice(tariff) };
}

export const cooperative: Objective = {
  labels: {
    best: 'revenue nearest zero',
    value: 'Minus the bound on the excess cost',
    lossAdvice: 'This objective gives up revenue on purpose; --objective settled seeks it.',
  },
  forms: ['band'],
  isBound: true,
  search: { name: 'balance', create: balanceSearch },
  judge,
};
