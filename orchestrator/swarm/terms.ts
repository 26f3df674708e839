import type { Game } from '../../agents/dso/game.js';
import { MOST_QUESTIONS } from '../../agents/dso/network/safe-point.js';
import { objectiveOf, OBJECTIVES } from '../../agents/dso/objectives/list.js';
import { settlementTermsOf } from '../../agents/dso/settlement.js';
import type { Terms } from '../../agents/vpp/terms/terms.js';

/** A VPP may have answered a request that the journal lacks, and a later release may resume with another in its place. */
const SPARE = 1;

/** The narrowest terms under which a day's game can be played, but for a VPP's own limits. */
export function termsOf(game: Game): Terms {
  const { grid, dso, evaluate, network, envelope } = game;
  const unlimited = Number(network?.control === 'limits');
  const isAsked = unlimited > 0 && !envelope;
  const [feeder, questions] = isAsked ? (['open', MOST_QUESTIONS + SPARE] as const) : [];
  if (evaluate) {
    const { windIncentive, ...prices } = evaluate;
    const most = { tariffRequests: 1 + unlimited, tariffs: 1 + unlimited, ...(questions && { questions }) };
    return { band: unlimited ? grid : prices, windIncentive, steeringSamples: 0, feeder, most };
  }
  const spanningZero = grid.sellPrice.filter((price, t) => price < 0 && grid.buyPrice[t] >= 0).length;
  const steering = OBJECTIVES[objectiveOf(dso)].steering?.(game, spanningZero);
  const tariffs = unlimited + 1 + dso.rounds + SPARE;
  return {
    band: grid,
    windIncentive: dso.windIncentive,
    settlement: settlementTermsOf(game),
    steeringSamples: steering?.samples ?? 0,
    feeder,
    most: {
      tariffRequests: tariffs,
      tariffs,
      settledTariffs: 2 + SPARE,
      steeredTariffs: steering?.tariffs ?? 0,
      ...(questions && { questions }),
    },
  };
}
