import type { FormName } from '../forms/form.js';
import type { Game } from '../game.js';
import type { DayRound } from '../rounds.js';
import type { SearchFactory, SettlementRate } from '../search/method.js';
import type { Totals } from '../totals.js';

/** Asks for the total imbalances under a round's tariff, in samples that the result is not reported on. */
export type Steer = (round: DayRound, samples: number) => Promise<Totals>;

/** Values the rounds of one day. Higher is better, and −∞ stands for no value. */
export interface Judge {
  /** Of a round that was just played. */
  valueOf(round: DayRound): number | Promise<number>;
  /** Its value in the light of all rounds so far, if that can be another. */
  revalue?(round: DayRound): number;
  /** Whether its value is sure enough for it to be kept. Without this, every round's is. */
  isSure?(round: DayRound): boolean;
  /** Makes a value sure, by asking the VPPs more. */
  confirm?(round: DayRound): Promise<void>;
  settlementRate?: SettlementRate;
}

/** All that the product knows of one thing that the DSO can aim for. */
export interface Objective {
  labels: {
    /** Of the best value so far, in a line of progress. */
    best: string;
    /** Of the rounds' values, in a chart. */
    value: string;
    /** Why a tariff that was chosen by it can lose revenue after settlement. */
    lossAdvice: string;
  };
  /** If present, a round's value is minus an amount in this unit, and that amount is what users are shown. */
  minimizes?: string;
  /** The tariff forms that it can judge. */
  forms: FormName[];
  /** A period's value from those of its days; their sum if left out. */
  overDays?(values: number[]): number;
  /** Whether a round's value is its revenue, which a journal need not repeat and noisy totals can estimate. */
  isRevenue?: boolean;
  /** Whether a value only bounds a distance from the best, of which no share is a gain. It then has no `dso.walkAway`. */
  isBound?: boolean;
  /** Whether it heeds `dso.riskAversion`. */
  weighsRisk?: boolean;
  /** The revenue that it seeks to raise, if any. */
  seeks?: 'dsoRevenue' | 'meanRevenue';
  /** In place of `dso.method`, with its name in a result. */
  search?: { name: 'balance'; create: SearchFactory };
  /** How many samples it steers by, and under how many tariffs at most, if `spanningZero` steps can change their sign. */
  steering?(game: Game, spanningZero: number): { samples: number; tariffs: number };
  judge(game: Game, steer: Steer): Judge;
}
