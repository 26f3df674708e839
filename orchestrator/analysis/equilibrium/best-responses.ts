// Best responses in turn. It knows costs by seed, and nothing of how they come about.
import { sampleStandardDeviation } from 'simple-statistics';
import { argMax, isSameButForRounding, mean, zeros } from '../../../agents/common/numbers.js';

export const MOST_PASSES = 10;

/** A markup for each player. */
export type Profile = readonly number[];

/** One player's cost under each profile, by seed. A profile may be asked for again. */
export type CostsOf = (player: number, profiles: Profile[]) => Promise<number[][]>;

/** A mean over the seeds. One seed gives no standard error. */
export interface Estimate {
  mean: number;
  standardError?: number;
}

/** A markup that one player could take while the others keep theirs. */
export interface Alternative {
  markup: number;
  /** What it saves against the markup that it has. */
  gain: Estimate;
  /** What it saves against a markup of 0. */
  gainOverTruth: Estimate;
}

export interface Responses {
  ending: 'equilibrium' | 'cycle' | 'limit';
  passes: number;
  profile: Profile;
  /** By player, at that profile. */
  alternatives: Alternative[][];
  exploitability: number;
}

/** `first` less `second`, paired by seed. */
export function pairedDifference(first: readonly number[], second: readonly number[]): Estimate {
  const differences = first.map((value, k) =>
    isSameButForRounding(value, second[k]) ? 0 : value - second[k],
  );
  if (differences.length < 2) return { mean: differences[0] };
  // Equal values then have no deviation at all.
  const deviation = sampleStandardDeviation(differences.map((value) => value - differences[0]));
  return { mean: mean(differences), standardError: deviation / Math.sqrt(differences.length) };
}

export function isClearGain({ mean, standardError = 0 }: Estimate): boolean {
  return mean > 2 * standardError;
}

/** From the truth, each player in turn takes the cheapest of the markups that clearly beat its own. `markups` includes 0. */
export async function respondInTurn(
  players: number,
  markups: readonly number[],
  costsOf: CostsOf,
  mostPasses: number = MOST_PASSES,
): Promise<Responses> {
  let profile: Profile = zeros(players);

  async function alternativesOf(player: number): Promise<Alternative[]> {
    const costs = await costsOf(
      player,
      markups.map((markup) => profile.with(player, markup)),
    );
    const [own, truthful] = [profile[player], 0].map((markup) => costs[markups.indexOf(markup)]);
    return markups.map((markup, k) => ({
      markup,
      gain: pairedDifference(own, costs[k]),
      gainOverTruth: pairedDifference(truthful, costs[k]),
    }));
  }

  const starts = new Set<string>();
  while (starts.size < mostPasses && !starts.has(String(profile))) {
    starts.add(String(profile));
    for (let player = 0; player < players; player++) {
      const better = (await alternativesOf(player)).filter(({ gain }) => isClearGain(gain));
      if (better.length > 0)
        profile = profile.with(player, better[argMax(better.map(({ gain }) => gain.mean))].markup);
    }
  }
  const alternatives: Alternative[][] = [];
  for (let player = 0; player < players; player++) alternatives.push(await alternativesOf(player));
  const gains = alternatives.flat().map(({ gain }) => gain);
  return {
    ending: !gains.some(isClearGain) ? 'equilibrium' : starts.has(String(profile)) ? 'cycle' : 'limit',
    passes: starts.size,
    profile,
    alternatives,
    exploitability: Math.max(...gains.map((gain) => gain.mean)),
  };
}
