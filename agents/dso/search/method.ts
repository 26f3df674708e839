import type { Trades } from '../../../protocol/tariff.js';
import type { Prices } from '../../../protocol/values.js';
import type { Random } from '../../common/random.js';
import type { ObjectiveName } from '../objectives/list.js';

export type SettlementRate = (step: number, buyPrice: number, sellPrice: number) => number;

export interface SearchContext {
  /** The band within which all prices must stay. */
  grid: Prices;
  /** Hours per step. */
  dt: number;
  /** The most rounds that will be played, round 1 included. */
  rounds: number;
  /** The standard deviation of the noise on each total, in MW. Zero unless the privacy mode is noisy. */
  noise: number;
  /** The totals at the grid's prices with no wind incentive. */
  baseline?: Trades;
  objective: ObjectiveName;
  /** Objective `settled`: what settling the wind is expected to add to a step's revenue per hour, at these prices. */
  settlementRate?: SettlementRate;
  /** The only source of chance that keeps a run repeatable. */
  random: Random;
}

/** A round as the search sees it: the prices sent, the totals received, and the revenue that follows. */
export interface Observation extends Prices, Trades {
  revenue: number;
  /** What the objective makes of this round. The round with the highest value is kept. */
  value: number;
}

/** Round 1 plays the grid's prices and is told without an `ask`. After it, `ask` and `tell` alternate. */
export interface SearchMethod {
  /** The prices to play next, or nothing to stop. */
  ask(): Prices | undefined;
  tell(observation: Observation): void;
  /** Under noise: the round to keep, from 1, and its expected revenue. Without this, the best-looking round is kept. */
  recommend?(): { round: number; revenue: number };
}

export type SearchFactory = (context: SearchContext) => SearchMethod;
