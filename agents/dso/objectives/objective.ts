import type { Tariff } from '../../../protocol/values.js';
import type { SettlementRate } from '../search/method.js';
import type { Totals, Trades } from '../totals.js';

/** A round that was played, counted from 1. */
export interface Round extends Trades {
  number: number;
  tariff: Tariff;
  revenue: number;
}

export interface Verdict {
  /** Each round's value in the light of all rounds; −∞ if it has none. */
  values: number[];
  /** The rounds whose values are sure enough for one of them to be kept. */
  candidates: readonly Round[];
}

/** What the DSO aims for. */
export interface Objective {
  valueOf(round: Round): number | Promise<number>;
  settlementRate?: SettlementRate;
  conclude(rounds: readonly Round[]): Verdict | Promise<Verdict>;
}

/** Asks for the total imbalances under a round's tariff, in samples that the result is not reported on. */
export type Steer = (round: Round, samples: number) => Promise<Totals>;

export const dayAheadObjective: Objective = {
  valueOf: ({ revenue }) => revenue,
  conclude: (rounds) => ({ values: rounds.map(({ revenue }) => revenue), candidates: rounds }),
};
