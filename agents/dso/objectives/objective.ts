import type { Tariff } from '../../../protocol/values.js';
import type { SettlementRate } from '../search/method.js';
import type { Totals, Trades } from '../totals.js';

/** A round that was played, counted from 1. */
export interface Round extends Trades {
  number: number;
  tariff: Tariff;
  revenue: number;
  /** On a feeder with limits, if the DSO saw the trades. */
  violatedSteps?: number;
}

/** A round whose trades were not seen ranks behind the safe ones, and before those known to violate a step. */
const UNSEEN = 0.5;

/** The rounds that violate the fewest steps of the feeder. No other may be kept, whatever its value. */
export function safestOf(rounds: readonly Round[]): Round[] {
  const fewest = rounds.reduce(
    (least, { violatedSteps = UNSEEN }) => Math.min(least, violatedSteps),
    Infinity,
  );
  return rounds.filter(({ violatedSteps = UNSEEN }) => violatedSteps === fewest);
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
