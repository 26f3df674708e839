import { needsFallback } from '../../agents/dso/chains.js';
import { extremeRatesOn } from '../../agents/dso/forms/sheet/rates.js';
import { type Game, isUnseen } from '../../agents/dso/game.js';
import { MOST_QUESTIONS } from '../../agents/dso/network/safe-point.js';
import { objectiveOf, OBJECTIVES } from '../../agents/dso/objectives/list.js';
import { settlementTermsOf } from '../../agents/dso/settlement.js';
import type { Terms } from '../../agents/vpp/terms/terms.js';
import { tariffOf } from '../../protocol/tariff.js';

/** A VPP may have answered a request that the journal lacks, and a later release may resume with another in its place. */
const SPARE = 1;

/** What a game with a baseline of its own may ask, and the band that spans all of it. */
function sheetTermsOf(game: Game): Pick<Terms, 'band' | 'sheet'> | undefined {
  const { baseline, evaluate, grid, dso, windows = grid.buyPrice.map((_, t) => t) } = game;
  if (!baseline) return undefined;
  const ends = evaluate
    ? { least: evaluate, most: evaluate }
    : extremeRatesOn(dso.sheet ?? {}, grid, windows);
  const { windIncentive } = evaluate ?? dso;
  const [least, most] = [ends.least, ends.most].map((rates) => tariffOf({ ...rates, windIncentive }));
  const band = {
    buyPrice: most.buyPrice.map((price, t) => Math.max(price, baseline.buyPrice[t])),
    sellPrice: least.sellPrice.map((price, t) => Math.min(price, baseline.sellPrice[t])),
  };
  return { band, sheet: { baseline, least, most, windows } };
}

/** The narrowest terms under which a day's game can be played, but for a VPP's own limits. */
export function termsOf(game: Game): Terms {
  const { grid, dso, evaluate, network, envelope, carryOver: carriesOver } = game;
  const unlimited = Number(network?.control === 'limits');
  const isAsked = unlimited > 0 && !envelope;
  const [feeder, questions] = isAsked ? (['open', MOST_QUESTIONS + SPARE] as const) : [];
  const ofSheet = sheetTermsOf(game);
  if (evaluate) {
    const { windIncentive, ...prices } = evaluate;
    const tariffs = 1 + unlimited + Number(ofSheet !== undefined);
    const most = { tariffRequests: tariffs, tariffs, ...(questions && { questions }) };
    return {
      band: unlimited ? grid : prices,
      windIncentive,
      ...ofSheet,
      carriesOver,
      steeringSamples: 0,
      feeder,
      most,
    };
  }
  const { buyPrice, sellPrice } = ofSheet?.band ?? grid;
  const spanningZero = sellPrice.filter((price, t) => price < 0 && buyPrice[t] >= 0).length;
  const steering = OBJECTIVES[objectiveOf(dso)].steering?.(game, spanningZero);
  const tariffs = unlimited + 1 + Number(needsFallback(game)) + (isUnseen(game) ? 2 : dso.rounds) + SPARE;
  return {
    band: grid,
    windIncentive: dso.windIncentive,
    ...ofSheet,
    carriesOver,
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
