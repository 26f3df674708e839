import type { MarketRequest } from '../../protocol/market.js';
import type { Personal } from '../../protocol/personal.js';
import type { Journal } from './exchange.js';
import type { Game } from './game.js';
import type { ObjectiveName } from './objectives/list.js';
import type { Answer } from './totals.js';

export interface Progress {
  date?: string;
  /** Before round 1 on a feeder: how many questions have been asked to find its limits. */
  question?: number;
  round: number;
  rounds: number;
  bestRevenue: number;
  objective: ObjectiveName;
  /** The objective's highest value so far, if any round has one. */
  bestValue?: number;
}

/** One day as the DSO has it: what it knows, its journal, and its way to the VPPs. */
export interface MarketDay {
  game: Game;
  fingerprint: string;
  day: number;
  /** The period's next day, if it has one. */
  next?: Game;
  journal: Journal;
  /** Puts a request to all VPPs, each with its own part if there is one. Without `keepsEach`, the answer is their totals. */
  ask(request: MarketRequest, personal: readonly Personal[] | undefined, keepsEach: boolean): Promise<Answer>;
}

export interface Listeners {
  onProgress?(progress: Progress): void;
  /** Also hears of the rounds that are replayed. */
  onRound?(progress: Progress): void;
}
