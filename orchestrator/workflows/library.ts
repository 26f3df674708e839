import { z } from 'zod';
import type { Progress } from '../../agents/dso/market-day.js';
import type { SearchFactory } from '../../agents/dso/search/method.js';
import type { DispatchProblem } from '../../agents/vpp/model.js';
import { type Dispatch, dispatchSchema } from '../../agents/vpp/record.js';
import type { DispatchSolver } from '../../agents/vpp/site.js';
import { InputError } from '../../protocol/errors.js';
import { type Tariff, tariffOf, tariffSchema } from '../../protocol/tariff.js';
import { toMegawatts, toWatts } from '../../protocol/values.js';
import { parseOrExplain } from '../input/files/explain.js';
import { parseScenario } from '../input/scenario/load.js';
import type { Scenario } from '../input/scenario/schema.js';
import { tariffInBand } from '../input/scenario/tariff.js';
import type { VppOutcome } from '../results/fleet.js';
import type { Outcome } from '../results/outcome.js';
import { buildEvaluationResult, buildGameResult, type GameResult } from '../results/result.js';
import { playInProcess } from '../swarm/in-process.js';

/** MW per step, and the day's cost. Without `wind`, all of the forecast counts as used; without `gap`, it is 0. */
export type FollowerAnswer = Pick<Dispatch, 'trade' | 'cost'> & Partial<Dispatch>;

/** Your own model of a VPP. Its answer must depend on `problem` alone. */
export type Follower = (problem: DispatchProblem) => FollowerAnswer | Promise<FollowerAnswer>;

export interface PlayOptions {
  /** Replaces the scenario's search method. */
  search?: SearchFactory;
  /** Replaces the solver of the VPPs named here. */
  followers?: Record<string, Follower>;
  onProgress?(progress: Progress): void;
}

/** What a result says of a VPP besides its dispatch. A follower may pass it on, and the game works it out anew. */
const ignored = z
  .unknown()
  .transform(() => undefined)
  .optional();
const OUTCOME_FIELDS = {
  id: ignored,
  imbalanceCost: ignored,
  capitalCost: ignored,
  limitExcess: ignored,
  bill: ignored,
  peak: ignored,
} satisfies Record<Exclude<keyof VppOutcome, keyof Dispatch>, z.ZodType>;

function checked(followers: Record<string, Follower> = {}): Record<string, DispatchSolver> {
  const answerSchema = dispatchSchema.extend({ ...OUTCOME_FIELDS, gap: z.number().default(0) });
  const check =
    (follower: Follower): DispatchSolver =>
    async (problem) => {
      // A copy, so that a follower cannot change the game.
      const answer = parseOrExplain(
        answerSchema,
        await follower(structuredClone(problem)),
        "its follower's answer",
      );
      return {
        ...answer,
        wind: answer.wind ?? problem.plant.wind,
        trade: answer.trade.map((trade) => toMegawatts(toWatts(trade))),
      };
    };
  return Object.fromEntries(Object.entries(followers).map(([id, follower]) => [id, check(follower)]));
}

/**
 * Plays the baseline, the search and uncertain wind in this process. The result equals a swarm's.
 * @example const { baseline, optimized } = await playGame(await loadScenario('town.yaml'));
 */
export async function playGame(scenario: Scenario, options: PlayOptions = {}): Promise<GameResult> {
  const record = await playInProcess(await parseScenario(scenario), {
    ...options,
    followers: checked(options.followers),
  });
  return { ...buildGameResult(record), ...(options.search && { method: 'custom' }) };
}

/**
 * Plays one tariff in this process.
 * @example const { dsoRevenue } = await evaluateTariff(scenario, { ...scenario.grid, windIncentive: 0 });
 */
export async function evaluateTariff(
  scenario: Scenario,
  tariff: Tariff,
  options: Pick<PlayOptions, 'followers'> = {},
): Promise<Outcome> {
  const day = await parseScenario(scenario);
  const given = parseOrExplain(tariffSchema, tariffOf(tariff), 'tariff');
  const evaluate = tariffInBand(day.grid, given, 'tariff');
  return buildEvaluationResult(await playInProcess(day, { evaluate, followers: checked(options.followers) }))
    .evaluated;
}

/**
 * One VPP's cheapest answer to a tariff, with its data center if it hosts one.
 * @example const { cost, trade } = await solveVpp(scenario, 'vpp3', tariff);
 */
export async function solveVpp(
  scenario: Scenario,
  id: string,
  tariff: Tariff,
): Promise<VppOutcome & Dispatch> {
  const own = scenario.vpps.filter((vpp) => vpp.id === id);
  if (own.length === 0) throw new InputError(`the scenario has no VPP ${JSON.stringify(id)}`);
  // On a feeder, a VPP's limits depend on all the others.
  const alone: Scenario = { ...scenario, vpps: own, privacy: { ...scenario.privacy, mode: 'open' } };
  const { vpps } = await evaluateTariff(scenario.network?.control === 'limits' ? scenario : alone, tariff);
  return vpps.find((vpp) => vpp.id === id) as VppOutcome & Dispatch;
}
