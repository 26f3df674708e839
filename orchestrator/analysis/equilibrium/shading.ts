// The game of markups: from runs' payoffs to where best responses lead.
import { mean, sum, zeros } from '../../../agents/common/numbers.js';
import { RunError } from '../../../protocol/errors.js';
import type { Scenario } from '../../input/scenario/schema.js';
import { strategyNotes } from '../../results/notes.js';
import { buildPeriod, type Period } from '../../results/period.js';
import type { Result } from '../../results/result.js';
import { pairedDifference, type Profile, respondInTurn } from './best-responses.js';
import type { Payoffs, Shading } from './record.js';

export const DEFAULT_PLAYERS = 5;

/** By VPP. One that is left out tells the truth. */
export type Markups = Record<string, number>;

/** The payoffs under each of these markups, by seed. The same markups may be asked for again. */
export type PayoffsUnder = (markups: Markups[]) => Promise<Payoffs[][]>;

/** The day with these markups and this `walkAway` in place of its own. */
export function withStrategies(day: Scenario, markups: Markups, walkAway?: number): Scenario {
  const byId = new Map(Object.entries(markups));
  return {
    ...day,
    dso: { ...day.dso, walkAway },
    vpps: day.vpps.map((vpp) => (vpp.external ? vpp : { ...vpp, markup: byId.get(vpp.id) ?? 0 })),
  };
}

/** Of a game on these days. */
export function payoffsOf(dates: readonly string[], resultOf: (date: string) => Result): Payoffs {
  const traded: number[] = [];
  const obvious = new Set<string>();
  const { totals, vpps, notes } = buildPeriod(dates, (date) => {
    const result = resultOf(date);
    result.baseline?.vpps.forEach(({ trade = [] }, place) => {
      traded[place] = (traded.at(place) ?? 0) + (sum(trade.map(Math.abs)) * result.stepMinutes) / 60;
    });
    for (const note of strategyNotes({ ...result, walkedAway: undefined })) obvious.add(note);
    return result;
  }) as Period;
  const outcomeOf = (name: 'baseline' | 'optimized'): Payoffs['baseline'] => ({
    figures: totals[name],
    costs: vpps.map(({ id, [name]: { cost } }) => {
      if (cost === undefined) throw new RunError(`the cost of ${id} is unknown without its private file`);
      return cost;
    }),
  });
  return {
    baseline: outcomeOf('baseline'),
    optimized: outcomeOf('optimized'),
    traded,
    notes: notes.filter((note) => !obvious.has(note)),
  };
}

/** The VPPs with the largest baseline trades, the largest first. */
export function largestTraders(
  ids: readonly string[],
  { traded }: Payoffs,
  count: number = DEFAULT_PLAYERS,
): string[] {
  const places = [...ids.keys()].sort((a, b) => traded[b] - traded[a]);
  return places.slice(0, count).map((place) => ids[place]);
}

/** `ids` are all VPPs, and the `players` among them move in their order. */
export async function playShading(
  { ids, players, choices }: Record<'ids' | 'players', readonly string[]> & { choices: readonly number[] },
  payoffsUnder: PayoffsUnder,
): Promise<Shading> {
  const markupsOf = (profile: Profile): Markups =>
    Object.fromEntries(players.flatMap((id, k) => (profile[k] > 0 ? [[id, profile[k]]] : [])));
  const costsIn = (runs: Payoffs[], id: string): number[] => {
    const place = ids.indexOf(id);
    return runs.map(({ optimized }) => optimized.costs[place]);
  };
  const { ending, passes, profile, alternatives, exploitability } = await respondInTurn(
    players.length,
    choices,
    async (k, profiles) =>
      (await payoffsUnder(profiles.map(markupsOf))).map((runs) => costsIn(runs, players[k])),
  );
  const [truthful, strategic] = await payoffsUnder([zeros(players.length), profile].map(markupsOf));
  const revenuesIn = (runs: Payoffs[], name: 'baseline' | 'optimized' = 'optimized'): number[] =>
    runs.map((run) => run[name].figures.dsoRevenue);
  const meansOf = (runs: Payoffs[], name: 'baseline' | 'optimized'): Shading['truthful'] => ({
    dsoRevenue: mean(revenuesIn(runs, name)),
    costs: Object.fromEntries(ids.map((id, place) => [id, mean(runs.map((run) => run[name].costs[place]))])),
  });
  return {
    converged: ending === 'equilibrium',
    ending,
    passes,
    markups: { ...Object.fromEntries(ids.map((id) => [id, 0])), ...markupsOf(profile) },
    exploitability,
    baseline: meansOf(truthful, 'baseline'),
    truthful: meansOf(truthful, 'optimized'),
    strategic: meansOf(strategic, 'optimized'),
    dsoGain: {
      truthful: pairedDifference(revenuesIn(truthful), revenuesIn(truthful, 'baseline')),
      strategic: pairedDifference(revenuesIn(strategic), revenuesIn(strategic, 'baseline')),
      lost: pairedDifference(revenuesIn(truthful), revenuesIn(strategic)),
    },
    players: players.map((id, k) => ({
      id,
      saving: pairedDifference(costsIn(truthful, id), costsIn(strategic, id)),
      alternatives: alternatives[k],
    })),
  };
}
