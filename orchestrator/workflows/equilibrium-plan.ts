import { closest } from 'fastest-levenshtein';
import { times } from '../../agents/common/numbers.js';
import { InputError, listSome } from '../../protocol/errors.js';
import { LIMITS } from '../../protocol/limits.js';
import type { EquilibriumRun } from '../analysis/equilibrium/record.js';
import { DEFAULT_PLAYERS, withStrategies } from '../analysis/equilibrium/shading.js';
import { ownVpps, type Scenario } from '../input/scenario/schema.js';
import { detailOf, type Plan } from '../swarm/plan.js';
import { splitIntoRoles } from '../swarm/roles.js';
import { loadPlan, type PlanOptions } from './plan.js';
import { checkCount, withSeed } from './points.js';

const DEFAULT_SEEDS = 3;

export interface EquilibriumRules extends PlanOptions {
  /** What a player chooses from, each from 0 to 1. The truth, 0, is always among them. */
  markups: readonly number[];
  /** The VPPs that may shade, in the order of their moves. By default, the five with the largest baseline trades. */
  players?: readonly string[];
  /** How many seeds each set of markups is played with, counted up from the scenario's; by default, 3. */
  seeds?: number;
}

export interface EquilibriumPlan {
  /** The scenario as given. */
  plan: Plan;
  choices: number[];
  seeds: number[];
  notes: string[];
}

export function planOfRun(plan: Plan, { markups, walkAway, seed }: Omit<EquilibriumRun, 'folder'>): Plan {
  return withSeed({ ...plan, days: plan.days.map((day) => withStrategies(day, markups, walkAway)) }, seed);
}

function choicesOf(markups: readonly number[] = []): number[] {
  for (const markup of markups)
    if (!(typeof markup === 'number' && markup >= 0 && markup <= 1))
      throw new InputError(`--markups has ${markup}, but a markup is a number from 0 to 1`);
  const choices = [...new Set([0, ...markups])].sort((a, b) => a - b);
  if (choices.length === 1)
    throw new InputError(
      '--markups needs a markup above 0, as in 0,0.05,0.1. With 0 alone, nobody can shade',
    );
  return choices;
}

function checkPlayers({ vpps }: Scenario, players?: readonly string[]): void {
  const ids = vpps.map(({ id }) => id);
  if (players?.length === 0) throw new InputError('--players names nobody. Name a VPP, or leave it out');
  for (const [k, id] of players?.entries() ?? []) {
    if (!ids.includes(id))
      throw new InputError(
        `--players names ${JSON.stringify(id)}, but the scenario has no such VPP. Did you mean ${closest(id.slice(0, 64), ids)}?`,
      );
    if (players?.indexOf(id) !== k) throw new InputError(`--players names ${id} twice`);
  }
  const guest = vpps.find((vpp) => vpp.external);
  if (guest)
    throw new InputError(
      `an equilibrium cannot include the external VPP ${guest.id}, which takes no markup and would need a seat in every run. Describe it in the scenario, or remove it`,
    );
}

/** Refuses what cannot be played, before anything is. */
export async function planEquilibrium(file: string, rules: EquilibriumRules): Promise<EquilibriumPlan> {
  const { players, seeds = DEFAULT_SEEDS } = rules;
  if (rules.bound || rules.boundSeconds !== undefined)
    throw new InputError(
      '--bound and --bound-seconds cannot go with equilibrium, because the bound assumes truthful replies. Use run --bound',
    );
  checkCount('seeds', seeds);
  const choices = choicesOf(rules.markups);
  const plan = await loadPlan(file, rules);
  const [first] = plan.days;
  if (detailOf(plan) === 'totals')
    throw new InputError(
      `an equilibrium needs each VPP's trades, which --detail totals leaves out. Use summary, with at most ${LIMITS.singleVpps} VPPs`,
    );
  checkPlayers(first, players);
  const movers = players?.length ?? Math.min(DEFAULT_PLAYERS, first.vpps.length);
  const runs = (1 + movers * (choices.length - 1)) * seeds;
  if (runs > LIMITS.points)
    throw new InputError(
      `one pass over the players has ${runs} runs, but may have at most ${LIMITS.points}. Use fewer markups, players or seeds`,
    );
  splitIntoRoles(plan);
  const shading = ownVpps(first).flatMap(({ id, markup }) => (markup ? [id] : []));
  const ignored = `The scenario's own markup of ${listSome(shading)} is set aside: every VPP starts from the truth, and only players leave it.`;
  return {
    plan,
    choices,
    seeds: times(seeds, (k) => first.seed + k),
    notes: shading.length > 0 ? [ignored] : [],
  };
}
