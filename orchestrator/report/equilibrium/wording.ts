import { isDeepStrictEqual } from 'node:util';
import { mean } from '../../../agents/common/numbers.js';
import { listSome } from '../../../protocol/errors.js';
import { type Estimate, isClearGain } from '../../analysis/equilibrium/best-responses.js';
import { type Equilibrium, gamesOf, type Shading } from '../../analysis/equilibrium/record.js';
import { formatAmount, formatAmounts, formatShare } from '../../results/amounts.js';
import type { Figures } from '../../results/figures.js';
import { studentCoverage } from '../../results/statistics.js';
import { aimOf, describeChange } from '../answer.js';

const MOST_NOTES = 20;

/** With two standard errors, if there are any. */
export function formatEstimate({ mean, standardError }: Estimate): string {
  return standardError === undefined
    ? formatAmount(mean)
    : formatAmounts([mean, 2 * standardError]).join(' ± ');
}

export const shadersOf = ({ players, markups }: Shading): string[] =>
  players.map(({ id }) => id).filter((id) => markups[id] > 0);

/** Nothing if there is no clear gain to take a share of. */
export function shareLeft({ dsoGain: { truthful, strategic } }: Shading): string | undefined {
  return isClearGain(truthful) ? formatShare(strategic.mean / truthful.mean) : undefined;
}

function whoShades(game: Shading): string {
  const shaders = shadersOf(game).map((id) => `${id} by ${game.markups[id]}`);
  if (shaders.length === 0) return game.converged ? 'no player clearly gains by shading' : 'nobody shades';
  return `${shaders.length > 1 ? `${shaders.length} VPPs shade` : 'one VPP shades'} (${listSome(shaders, 5)})`;
}

function effectOnRevenue(game: Shading, currency: string): string {
  const { truthful, strategic } = game.dsoGain;
  const [before, after] = [truthful, strategic].map(formatEstimate);
  if (shadersOf(game).length === 0)
    return `the DSO's ${truthful.mean < 0 ? 'change in revenue' : 'gain'} stays at ${before} ${currency}`;
  const share = shareLeft(game);
  if (share === undefined)
    return `the DSO's revenue less the baseline's goes from ${before} to ${after} ${currency}`;
  if (strategic.mean < 0)
    return `the DSO's gain of ${before} ${currency} becomes a loss of ${formatEstimate({ ...strategic, mean: -strategic.mean })} against the baseline`;
  return `the DSO keeps ${share} of its gain: ${after} of ${before} ${currency}`;
}

/** Nothing under `dayAhead`, whose gain has standard errors to show, or if a run lacks the figure. */
function effectOnAim(game: Shading, { objective, currency, runs }: Equilibrium): string | undefined {
  if (objective === 'dayAhead') return undefined;
  const aim = aimOf(objective, currency);
  const changeUnder = (shaders: readonly string[]): string | undefined => {
    const markups = Object.fromEntries(shaders.map((id) => [id, game.markups[id]]));
    const seeds = runs.filter(
      (run) => run.walkAway === game.walkAway && isDeepStrictEqual(run.markups, markups),
    );
    const [before, after] = (['baseline', 'optimized'] as const).map((name): Figures => {
      const value = mean(seeds.map((run) => run[name][aim.key] ?? NaN));
      return { dsoRevenue: 0, [aim.key]: Number.isNaN(value) ? undefined : value };
    });
    return describeChange(aim, before, after);
  };
  const shaders = shadersOf(game);
  const [strategic, truthful] = [shaders, []].map(changeUnder);
  const otherwise = shaders.length > 0 ? `. With truthful replies it ${truthful}` : '';
  return strategic && truthful && `the best tariff found ${strategic}${otherwise}`;
}

/** A sentence for each game, the scenario's own first. */
export function answersOf(equilibrium: Equilibrium): string[] {
  const { currency, withoutWalkAway, seeds } = equilibrium;
  return gamesOf(equilibrium)
    .reverse()
    .map((game) => {
      const rule = game.walkAway === undefined ? 'without a walkAway' : `with a walkAway of ${game.walkAway}`;
      const cause =
        game.ending === 'cycle' ? 'go round in a cycle' : `reached the limit of ${game.passes} passes`;
      const parts = [
        withoutWalkAway && rule,
        seeds.length === 1 && 'on one seed',
        !game.converged && `no equilibrium was found, because best responses ${cause}. Where they stopped`,
        game.converged && !withoutWalkAway && seeds.length > 1 && 'in equilibrium',
        whoShades(game),
        `and ${effectOnAim(game, equilibrium) ?? effectOnRevenue(game, currency)}`,
      ];
      const sentence = parts.filter(Boolean).join(', ');
      return `${sentence[0].toUpperCase()}${sentence.slice(1)}.`;
    });
}

function noiseOf(equilibrium: Equilibrium): string {
  const { seeds } = equilibrium;
  if (seeds.length === 1)
    return "One seed gives no standard error, so any gain counted, and it may be only the search's luck. Use --seeds 3 or more.";
  const varies = gamesOf(equilibrium).some(({ players }) =>
    players.some(({ alternatives }) => alternatives.some(({ gain }) => gain.standardError)),
  );
  if (!varies)
    return `All ${seeds.length} seeds gave the same gains, so the standard errors are 0 and say nothing of how another search would end.`;
  const coverage = Math.round(100 * studentCoverage(2, seeds.length - 1));
  return `Figures are means over ${seeds.length} seeds, ± two standard errors of the difference paired by seed, which with ${seeds.length} seeds is about ${coverage}% confidence. A player moves only for a gain above that, so more seeds may find more shading. A seed changes the search, not the fleet.`;
}

export function certaintyOf(equilibrium: Equilibrium): string[] {
  const { choices, players, markups, seeds } = equilibrium;
  const top = choices[choices.length - 1];
  const ids = players.map(({ id }) => id);
  const atTop = ids.filter((id) => gamesOf(equilibrium).some((game) => game.markups[id] === top));
  return [
    noiseOf(equilibrium),
    `The best markup is picked on the same ${seeds.length > 1 ? 'seeds that judge' : 'seed that judges'} it, which flatters its gain. --seed ${seeds[0] + seeds.length} plays the game on fresh ones.`,
    equilibrium.walkAway !== undefined &&
      'The VPPs are taken to believe the walkAway, and to answer the baseline truthfully.',
    `An equilibrium holds only among the markups ${choices.join(', ')} and for the players ${listSome(ids, 10)} (${ids.length} of ${Object.keys(markups).length} VPPs). They move alone and in that order; another order may end elsewhere.`,
    atTop.length > 0 &&
      top < 1 &&
      `${listSome(atTop)} took the largest markup listed, so a larger one may pay more.`,
  ].filter((line) => typeof line === 'string');
}

export function notesOf({ walkAway, objective, notes }: Equilibrium): string[] {
  return [
    walkAway === undefined &&
      'The scenario has no dso.walkAway. VPPs respond to one that is announced, so it needs an equilibrium of its own: add --set dso.walkAway=0.05 --resume, which keeps these runs.',
    objective !== 'dayAhead' &&
      `The DSO's gain in the tables and charts is its revenue day ahead, which the objective ${objective} does not seek. runs.csv has each run's settled revenue, system cost and peak.`,
    ...notes.slice(0, MOST_NOTES),
    notes.length > MOST_NOTES && `equilibrium.json has ${notes.length - MOST_NOTES} more notes.`,
  ].filter((note) => typeof note === 'string');
}
