import { baselineOf, type Game } from '../../game.js';
import type { FormSearch, Opening, Proposal, TariffForm } from '../form.js';
import { ratesOn, sheetAt, unknownsOf } from './rates.js';

function open({ games }: Opening): FormSearch {
  const [{ dso }] = games;
  const { sheet = {}, windIncentive } = dso;
  const propose = (choice?: number[]): Proposal => ({
    choice,
    tariffOn: (game: Game) => ({
      ...(choice ? ratesOn(sheetAt(sheet, choice), game.grid, game.windows ?? []) : baselineOf(game)),
      windIncentive,
    }),
  });
  const queue = [unknownsOf(sheet).map(({ min, max }) => (min + max) / 2)];
  return {
    first: propose(),
    ask: () => (queue.length > 0 ? propose(queue.shift()) : undefined),
    tell: () => undefined,
    recall: ({ choice }) => propose(choice),
    mayKeep: ({ choice }) => choice !== undefined,
  };
}

/** A few numbers that stand for a whole period. Round 1 plays the baseline's sheet. */
export const sheet: TariffForm = {
  name: 'sheet',
  isAskedFor: (dso) => dso.sheet !== undefined,
  isStanding: true,
  rounds: 60,
  open,
};
