import { sum } from '../../../common/numbers.js';
import { randomStream } from '../../../common/random.js';
import { baselineOf } from '../../game.js';
import type { FormSearch, Opening, Proposal, TariffForm } from '../form.js';
import { type Choice, ledgerOf, windowsOf } from './ledger.js';
import { nearestToBaseline } from './likeness.js';
import { ratesOn, sheetAt } from './rates.js';
import { createSheetSearch } from './search.js';
import { spaceOf } from './space.js';
import { exchangeOf } from './surrogate.js';

function open(opening: Opening): FormSearch {
  const { games, laterGames } = opening;
  const [{ dso, seed, currency }] = games;
  const { sheet = {}, windIncentive, billNeutral = false } = dso;
  const ledger = ledgerOf(sheet, opening);
  const home = nearestToBaseline(sheet, ledger, [...games, ...laterGames]);
  const space = spaceOf(ledger, home.choice, { isNeutral: billNeutral, currency });
  const search = createSheetSearch(space, randomStream('search', seed));

  const proposeBaseline = (choice?: Choice): Proposal => ({
    choice: choice && [...choice],
    tariffOn: (game) => ({ ...baselineOf(game), windIncentive }),
  });
  const propose = (choice: Choice): Proposal => ({
    choice: [...choice],
    tariffOn: (game) => ({ ...ratesOn(sheetAt(sheet, choice), game.grid, windowsOf(game)), windIncentive }),
  });
  return {
    first: proposeBaseline(home.isSame ? home.choice : undefined),
    ask() {
      const choice = search.ask();
      return choice && propose(choice);
    },
    tell({ choice, days }, value) {
      if (!choice) return;
      const violations = sum(days.map(({ violatedSteps = 0 }) => violatedSteps));
      search.tell(choice, {
        value,
        violations,
        exchange: dso.objective === 'peak' ? exchangeOf(days) : undefined,
      });
    },
    recall: ({ round, choice }) => (choice && round !== 1 ? propose(choice) : proposeBaseline(choice)),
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
