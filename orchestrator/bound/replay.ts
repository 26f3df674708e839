import { RunError } from '../../protocol/errors.js';
import type { Prices, Tariff } from '../../protocol/values.js';
import type { Outcome } from '../results/outcome.js';
import { buildEvaluationResult } from '../results/result.js';
import type { Scenario } from '../scenario/schema.js';
import { playInProcess } from '../swarm/in-process.js';
import { intoBand } from './kkt.js';

/** Plays a tariff against the real followers. */
export async function replay(scenario: Scenario, tariff: Tariff): Promise<Outcome> {
  return buildEvaluationResult(await playInProcess(scenario, { evaluate: tariff })).evaluated;
}

/** The best tariff replayed so far. */
export interface Incumbent {
  best: Outcome;
  /** Replays `prices`, and says whether they are the new best. */
  offer(prices: Prices): Promise<boolean>;
}

export function createIncumbent(
  scenario: Scenario,
  first: Outcome,
  onBetter: (best: Outcome) => void,
): Incumbent {
  const incumbent: Incumbent = {
    best: first,
    async offer(prices) {
      const tariff = { ...intoBand(scenario.grid, prices), windIncentive: scenario.dso.windIncentive };
      const outcome = await replay(scenario, tariff).catch((error: unknown) => {
        // A host may be unable to serve what its data center draws at this tariff.
        if (error instanceof RunError) return undefined;
        throw error;
      });
      if (!outcome || outcome.dsoRevenue <= incumbent.best.dsoRevenue) return false;
      incumbent.best = outcome;
      onBetter(outcome);
      return true;
    },
  };
  return incumbent;
}

/** Moves one price at a time by each of these shares of its band, and keeps what pays. */
export async function climb(incumbent: Incumbent, grid: Prices, shares: readonly number[]): Promise<void> {
  for (const share of shares) {
    for (const [t, ceiling] of grid.buyPrice.entries()) {
      for (const side of ['buyPrice', 'sellPrice'] as const) {
        for (const sign of [-1, 1]) {
          for (
            let isBetter = true, step = sign * share * (ceiling - grid.sellPrice[t]);
            isBetter;
            step *= 2
          ) {
            const { best } = incumbent;
            const moved = intoBand(grid, { ...best, [side]: best[side].with(t, best[side][t] + step) });
            isBetter = moved[side][t] !== best[side][t] && (await incumbent.offer(moved));
          }
        }
      }
    }
  }
}
