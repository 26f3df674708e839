import { RunError } from '../../../protocol/errors.js';
import type { Prices, Tariff } from '../../../protocol/values.js';
import type { Scenario } from '../../input/scenario/schema.js';
import type { Outcome } from '../../results/outcome.js';
import { buildEvaluationResult } from '../../results/result.js';
import { playInProcess } from '../../swarm/in-process.js';
import { intoBand } from './kkt.js';

/** Plays a tariff against the real followers. */
export async function replay(scenario: Scenario, tariff: Tariff): Promise<Outcome> {
  const open: Scenario = { ...scenario, privacy: { ...scenario.privacy, mode: 'open' } };
  return buildEvaluationResult(await playInProcess(open, { evaluate: tariff })).evaluated;
}

/** Replays prices with the scenario's incentive. A host may be unable to serve what its data center then draws. */
export async function tryReplay(scenario: Scenario, prices: Prices): Promise<Outcome | undefined> {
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
  play: (prices: Prices) => Promise<Outcome | undefined>,
  grid: Prices,
  start: Outcome,
  shares: readonly number[],
): Promise<void> {
  let best = start;
  async function push(side: keyof Prices, t: number, firstStep: number): Promise<void> {
    for (let step = firstStep; ; step *= 2) {
      const moved = movePrice(grid, best, side, t, step);
      const outcome = moved[side][t] === best[side][t] ? undefined : await play(moved);
      if (!outcome || outcome.dsoRevenue <= best.dsoRevenue) return;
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
