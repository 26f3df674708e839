import { type Prices, toMegawatts } from '../../../protocol/values.js';
import { sum } from '../../common/numbers.js';
import type { Game } from '../game.js';
import { dsoRevenue } from '../revenue.js';
import type { Objective, Round } from './objective.js';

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
export function cooperativeObjective({ grid, stepMinutes }: Game): Objective {
  let best: Round | undefined;

  /** Under two prices each VPP could have traded as in the best round, which bounds what its own dispatch costs more. */
  function valueOf(round: Round): number {
    if (hasOnePrice(round.tariff)) {
      if (!best || round.revenue > best.revenue) best = round;
      return round.revenue;
    }
    if (!best) return -Infinity;
    const surcharge = dsoRevenue(grid, round.tariff, best, stepMinutes / 60) - best.revenue;
    return round.revenue - surcharge;
  }

  return {
    valueOf,
    conclude: (rounds) => ({
      values: rounds.map(valueOf),
      candidates: best ? rounds.filter(({ tariff }) => hasOnePrice(tariff)) : rounds,
    }),
  };
}
