import { mean, sum } from '../../agents/common/numbers.js';
import { deriveSeed } from '../../agents/common/random.js';
import { solveDispatch } from '../../agents/vpp/dispatch.js';
import type { Dispatch } from '../../agents/vpp/record.js';
import type { DispatchSolver } from '../../agents/vpp/site.js';
import { applyOverrides } from '../input/scenario/overrides.js';
import { hostsDataCenter, ownVpps, type Scenario } from '../input/scenario/schema.js';
import { buildEvaluationResult, buildGameResult } from '../results/result.js';
import { count, defineTable, money, share, type Table, text } from '../results/table.js';
import { playInProcess } from '../swarm/in-process.js';
import { auditRun } from './audit/audit.js';

/** One game of a study. Amounts are true ones, never the DSO's estimates. */
export interface StudyGame {
  vpps: number;
  seed: number;
  mode: Scenario['privacy']['mode'];
  epsilon?: number;
  baselineRevenue: number;
  revenue: number;
  /** What open mode earns on the same fleet and seed. */
  openRevenue: number;
  /** The audit's measure, from 0 (nothing beyond the fleet's average) to 1. */
  leak: number;
  /** What the totals give away of single turbines, without their names. */
  unnamedLeak: number;
  /** The same if the DSO spends the rounds on the method `probe`. Played in `secure-sum` only. */
  probedLeak?: number;
}

/** What hosts pay under each coupling, at the tariff that was optimized for joint coupling. */
export interface CouplingCost {
  seed: number;
  host: string;
  joint: number;
  incentive: number;
}

export interface StudyRow extends Pick<
  StudyGame,
  'vpps' | 'mode' | 'epsilon' | 'leak' | 'unnamedLeak' | 'probedLeak'
> {
  revenueKept?: number;
  gainKept?: number;
}

/** A study's `study.json`. */
export interface Study {
  version: 1;
  description: string;
  currency: string;
  rows: StudyRow[];
  games: StudyGame[];
  couplings: CouplingCost[];
}

export function studyTable(games: readonly StudyGame[]): Table {
  return defineTable<StudyGame>('study', 'A row for each fleet and privacy mode', () => games, [
    count('vpps', "The fleet's size", (game) => game.vpps),
    count('seed', "The scenario's seed", (game) => game.seed),
    text('mode', 'The privacy mode', (game) => game.mode),
    share('epsilon', 'Noisy mode: the privacy loss of the whole run', (game) => game.epsilon),
    money('baselineRevenue', "The DSO's revenue at the baseline, day ahead", (game) => game.baselineRevenue),
    money('revenue', 'Its revenue under the optimized tariff', (game) => game.revenue),
    money('openRevenue', 'The same in open mode', (game) => game.openRevenue),
    share(
      'leak',
      "What the audit infers of named VPPs, from 0 (the fleet's average) to 1",
      (game) => game.leak,
    ),
    share('unnamedLeak', 'What the totals give away of single turbines', (game) => game.unnamedLeak),
    share('probedLeak', 'The same if the DSO spends its rounds on probing', (game) => game.probedLeak),
  ]);
}

/** The modes repeat each other's tariffs, and a reply depends on the request alone, so each is solved once. */
function rememberingFollowers({ vpps }: Scenario): Record<string, DispatchSolver> {
  const remembering = (): DispatchSolver => {
    const known = new Map<string, Dispatch>();
    return (problem) => {
      const key = deriveSeed(problem.tariff, problem.limits, problem.surcharge);
      const dispatch = known.get(key) ?? solveDispatch(problem);
      known.set(key, dispatch);
      return dispatch;
    };
  };
  return Object.fromEntries(vpps.map(({ id }) => [id, remembering()]));
}

export async function* playModes(scenario: Scenario, epsilons: readonly number[]): AsyncGenerator<StudyGame> {
  const modes: Pick<StudyGame, 'mode' | 'epsilon'>[] = [
    { mode: 'open' },
    { mode: 'secure-sum' },
    ...epsilons.map((epsilon) => ({ mode: 'noisy' as const, epsilon })),
  ];
  const probing = applyOverrides(scenario, { privacy: 'secure-sum', method: 'probe' });
  const probedLeak = auditRun(await playInProcess(probing), probing).unnamed.leak;
  const followers = rememberingFollowers(scenario);
  let openRevenue: number | undefined;
  for (const mode of modes) {
    const played = { ...scenario, privacy: { ...scenario.privacy, ...mode } };
    const record = await playInProcess(played, { followers });
    const { baseline, optimized } = buildGameResult(record);
    const { leak, unnamed } = auditRun(record, played);
    openRevenue ??= optimized.dsoRevenue;
    yield {
      vpps: scenario.vpps.length,
      seed: scenario.seed,
      ...mode,
      baselineRevenue: baseline.dsoRevenue,
      revenue: optimized.dsoRevenue,
      openRevenue,
      leak,
      unnamedLeak: unnamed.leak,
      probedLeak: mode.mode === 'secure-sum' ? probedLeak : undefined,
    };
  }
}

export async function compareCouplings(scenario: Scenario): Promise<CouplingCost[]> {
  if (!hostsDataCenter(scenario)) return [];
  const coupled = (coupling: 'joint' | 'incentive'): Scenario => ({
    ...scenario,
    privacy: { ...scenario.privacy, mode: 'open' },
    vpps: ownVpps(scenario).map((vpp) => ({
      ...vpp,
      dataCenter: vpp.dataCenter && { ...vpp.dataCenter, coupling },
    })),
  });
  const { buyPrice, sellPrice, windIncentive, vpps } = buildGameResult(
    await playInProcess(coupled('joint')),
  ).optimized;
  const record = await playInProcess(coupled('incentive'), {
    evaluate: { buyPrice, sellPrice, windIncentive },
  });
  const apart = buildEvaluationResult(record).evaluated.vpps;
  return vpps.flatMap(({ id, cost = NaN, dataCenter }, i) =>
    dataCenter ? [{ seed: scenario.seed, host: id, joint: cost, incentive: apart[i].cost ?? NaN }] : [],
  );
}

/** One row per fleet size and mode. Shares are ratios of sums over the seeds, so that a day with no gain does no harm. */
export function averageOverSeeds(games: readonly StudyGame[]): StudyRow[] {
  const keyOf = ({ vpps, mode, epsilon }: StudyGame): string => [vpps, mode, epsilon].join();
  return [...new Set(games.map(keyOf))].map((key) => {
    const group = games.filter((game) => keyOf(game) === key);
    const [revenue, open, baseline] = (['revenue', 'openRevenue', 'baselineRevenue'] as const).map((field) =>
      sum(group.map((game) => game[field])),
    );
    const [{ vpps, mode, epsilon }] = group;
    return {
      vpps,
      mode,
      epsilon,
      revenueKept: open > 0 ? revenue / open : undefined,
      gainKept: open > baseline ? (revenue - baseline) / (open - baseline) : undefined,
      leak: mean(group.map(({ leak }) => leak)),
      unnamedLeak: mean(group.map(({ unnamedLeak }) => unnamedLeak)),
      probedLeak: mode === 'secure-sum' ? mean(group.map(({ probedLeak = 0 }) => probedLeak)) : undefined,
    };
  });
}
