// Under `carryOver`, each request names the chain of private states that it continues.
import type { Carry } from '../../protocol/market.js';
import type { Proposal } from './forms/form.js';
import { formOf } from './forms/list.js';
import { baselineOf, type Game } from './game.js';
import type { MarketDay } from './market-day.js';

/** To be spread into a request. It is empty where no state crosses midnight. */
export type CarryField = { carry?: Carry };

export function carryIn(
  { game, next }: Pick<MarketDay, 'game' | 'next'>,
  chain: string,
  commits: boolean,
  tariffOn: (game: Game) => Carry['tomorrow'] = baselineOf,
): CarryField {
  if (!game.carryOver) return {};
  return { carry: { chain, ...(next && { ...(commits && { commits }), tomorrow: tariffOn(next) }) } };
}

/** A standing tariff makes a chain of each round. A daily search tries its rounds from one state, and commits the one that it keeps. */
export function carryInRound(
  market: MarketDay,
  round: number,
  { tariffOn }: Proposal,
  isKept: boolean,
): CarryField {
  return formOf(market.game.dso).isStanding
    ? carryIn(market, `round-${round}`, true, tariffOn)
    : carryIn(market, 'optimized', isKept);
}

/** Where each day is searched from the state that earlier choices left, walking away gives other trades than the baseline's chain. */
export function needsFallback({ carryOver, dso }: Game): boolean {
  return carryOver === true && dso.walkAway !== undefined && !formOf(dso).isStanding;
}
