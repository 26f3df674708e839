import type { Tariff, Trades } from '../../../protocol/tariff.js';
import type { Exchange } from '../exchange.js';
import type { Game } from '../game.js';
import type { Judge } from '../objectives/objective.js';
import type { Round } from '../rounds.js';
import type { SearchFactory, SearchMethod } from '../search/method.js';

export type FormName = 'band' | 'sheet';

/** One point of a form's space, as the tariff that it gives on each day. */
export interface Proposal {
  /** What the journal needs besides one day's tariff to know the others'. */
  choice?: number[];
  tariffOn(game: Game): Tariff;
}

/** The days that a search sees, once their baselines are played. */
export interface Opening {
  games: readonly Game[];
  /** The days after those, on which the chosen tariff must be playable too. */
  laterGames: readonly Game[];
  baselines: readonly Trades[];
  judges: readonly Judge[];
  /** A library's own. */
  search?: SearchFactory;
}

/** A search through a form's space. Round 1 plays `first` and is told without an `ask`; then the two alternate. */
export interface FormSearch extends Pick<SearchMethod, 'recommend'> {
  first: Proposal;
  /** The next point to play, or nothing to stop. */
  ask(): Proposal | undefined;
  tell(round: Round, value: number): void;
  /** What a round of the journal played. */
  recall(line: Exchange): Proposal;
  /** Whether a round is in the space at all. Without this, every round is. */
  mayKeep?(round: Round): boolean;
}

/** All that the product knows of one kind of tariff that the DSO can search. */
export interface TariffForm {
  name: FormName;
  isAskedFor?(dso: Game['dso']): boolean;
  /** Whether one tariff is searched for all days of a period. Otherwise each day is a game of its own. */
  isStanding: boolean;
  /** In place of the default of `dso.rounds`. */
  rounds?: number;
  open(opening: Opening): FormSearch;
}
