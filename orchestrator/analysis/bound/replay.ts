import { type ObjectiveName, objectiveOf, OBJECTIVES } from '../../../agents/dso/objectives/list.js';
import type { SearchFactory } from '../../../agents/dso/search/method.js';
import { METHODS } from '../../../agents/dso/search/methods.js';
import { InputError, RunError } from '../../../protocol/errors.js';
import type { Tariff } from '../../../protocol/tariff.js';
import type { Prices } from '../../../protocol/values.js';
import type { Scenario } from '../../input/scenario/schema.js';
import type { Outcome } from '../../results/outcome.js';
import { buildEvaluationResult, buildGameResult } from '../../results/result.js';
import { playInProcess } from '../../swarm/in-process.js';
import { meanSettledRevenue } from './expectation.js';
import { intoBand } from './kkt.js';

const SEARCH_ROUNDS = 300;

/** An outcome with the value that the scenario's objective gives it, under full information. */
export type Judged = Outcome & { value: number };

const VALUES: Partial<Record<ObjectiveName, (scenario: Scenario, outcome: Outcome) => number>> = {
  dayAhead: (_, { dsoRevenue }) => dsoRevenue,
  settled: meanSettledRevenue,
  cooperative: (_, { systemCost = NaN }) => -systemCost,
};

function inTheOpen(scenario: Scenario): Scenario {
  return { ...scenario, privacy: { ...scenario.privacy, mode: 'open' } };
}

/** Plays a tariff against the real followers. */
export async function replay(scenario: Scenario, tariff: Tariff): Promise<Judged> {
  const { evaluated } = buildEvaluationResult(await playInProcess(inTheOpen(scenario), { evaluate: tariff }));
  const objective = objectiveOf(scenario.dso);
  const valueOf = VALUES[objective];
  if (!valueOf) throw new InputError(`the bound does not know the objective ${objective}`);
  return { ...evaluated, value: valueOf(scenario, evaluated) };
}

/** The tariff that the DSO's own default search finds by `deadline`. */
export async function searchAsDso(scenario: Scenario, deadline: number): Promise<Prices> {
  const search: SearchFactory = (context) => {
    const inner = (OBJECTIVES[context.objective].search?.create ?? METHODS.curves)(context);
    return { ...inner, ask: () => (Date.now() < deadline ? inner.ask() : undefined) };
  };
  const settings = {
    dso: { ...scenario.dso, rounds: SEARCH_ROUNDS },
    uncertainty: { ...scenario.uncertainty, samples: 1 },
  };
  return buildGameResult(await playInProcess({ ...inTheOpen(scenario), ...settings }, { search })).optimized;
}

/** Replays prices with the scenario's incentive. A host may be unable to serve what its data center then draws. */
export async function tryReplay(scenario: Scenario, prices: Prices): Promise<Judged | undefined> {
  const tariff = { ...intoBand(scenario.grid, prices), windIncentive: scenario.dso.windIncentive };
  try {
    return await replay(scenario, tariff);
  } catch (error) {
    if (error instanceof RunError) return undefined;
    throw error;
  }
}

/** Where the two prices of a step meet, the one that moves pushes the other along. */
function movePrice(grid: Prices, prices: Prices, side: keyof Prices, t: number, step: number): Prices {
  const price = prices[side][t] + step;
  const moved: Prices = { ...prices, [side]: prices[side].with(t, price) };
  return intoBand(grid, { ...moved, buyPrice: moved.buyPrice.with(t, Math.max(moved.buyPrice[t], price)) });
}

/** Moves one price at a time by each of these shares of its band, and keeps what pays. */
export async function climb(
  play: (prices: Prices) => Promise<Judged | undefined>,
  grid: Prices,
  start: Judged,
  shares: readonly number[],
): Promise<void> {
  let best = start;
  async function push(side: keyof Prices, t: number, firstStep: number): Promise<void> {
    for (let step = firstStep; ; step *= 2) {
      const moved = movePrice(grid, best, side, t, step);
      const outcome = moved[side][t] === best[side][t] ? undefined : await play(moved);
      if (!outcome || outcome.value <= best.value) return;
      best = outcome;
    }
  }
  for (const share of shares) {
    for (const [t, ceiling] of grid.buyPrice.entries()) {
      const step = share * (ceiling - grid.sellPrice[t]);
      for (const side of ['buyPrice', 'sellPrice'] as const) {
        await push(side, t, -step);
        await push(side, t, step);
      }
    }
  }
}
