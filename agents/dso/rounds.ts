import type { Tariff, Trades } from '../../protocol/tariff.js';
import { sum } from '../common/numbers.js';

/** How many rounds may be confirmed after a search. */
export const MOST_FINALISTS = 4;

/** What a round gave on one day. */
export interface DayRound extends Trades {
  /** Counted from 1. */
  number: number;
  tariff: Tariff;
  revenue: number;
  /** On a feeder with limits, if the DSO saw the trades. */
  violatedSteps?: number;
}

/** A round that was played on each day that the search sees. */
export interface Round {
  number: number;
  /** Under a standing form, what made its tariffs. */
  choice?: number[];
  days: DayRound[];
}

/** A day whose trades were not seen ranks behind the safe ones, and before those known to violate a step. */
const UNSEEN = 0.5;

/** The rounds that violate the fewest steps of the feeder. No other may be kept, whatever its value. */
export function safestOf(rounds: readonly Round[]): Round[] {
  const counts = rounds.map(({ days }) => sum(days.map(({ violatedSteps = UNSEEN }) => violatedSteps)));
  const fewest = counts.reduce((least, count) => Math.min(least, count), Infinity);
  return rounds.filter((_, k) => counts[k] === fewest);
}

/** Of equally good tariffs in the band, the one that concedes least also earns most from imbalances. Of sheets, the first stands. */
export function bestOf(rounds: readonly Round[], values: readonly number[]): Round {
  const valueOf = ({ number }: Round): number => values[number - 1];
  const spreadOf = ({ days }: Round): number =>
    sum(days.map(({ tariff }) => sum(tariff.buyPrice) - sum(tariff.sellPrice)));
  return rounds.reduce((best, round) => {
    const isTie = !round.choice && valueOf(round) === valueOf(best);
    return (isTie ? spreadOf(round) > spreadOf(best) : valueOf(round) > valueOf(best)) ? round : best;
  });
}
