import { mean } from '../../agents/common/numbers.js';
import type { Exchange } from '../../agents/dso/exchange.js';
import type { Game } from '../../agents/dso/game.js';
import { settleImbalances } from '../../agents/dso/settlement.js';
import { totalsOf } from '../../agents/dso/totals.js';
import { toMegawatts } from '../../protocol/values.js';
import { confidenceInterval, meanOfLowest, quartiles } from './statistics.js';

/** The DSO's revenue under uncertain wind: `mean = dayAhead + imbalanceCharges − balancingCost`. */
export interface Risk {
  revenues: number[];
  mean: number;
  /** 95%, of the mean. */
  confidenceInterval?: [number, number];
  quartiles: [number, number, number];
  meanOfWorst5Percent: number;
  dayAhead: number;
  imbalanceCharges: number;
  balancingCost: number;
  /** MW per step in the first sample; positive is a shortage. */
  netImbalance: number[];
}

export function buildRisk(game: Game, dayAhead: number, settlements: readonly Exchange[]): Risk {
  const settled = settlements.map(({ sent, received }) =>
    settleImbalances(game.grid, sent.tariff, totalsOf(received), game.uncertainty, game.stepMinutes / 60),
  );
  const charges = settled.flatMap(({ imbalanceCharges }) => imbalanceCharges);
  const costs = settled.flatMap(({ balancingCost }) => balancingCost);
  const revenues = charges.map((charge, sample) => dayAhead + charge - costs[sample]);
  const expected = dayAhead + mean(charges) - mean(costs);
  const { positive, negative } = totalsOf(settlements[0].received);
  return {
    revenues,
    mean: expected,
    confidenceInterval: confidenceInterval(revenues, expected),
    quartiles: quartiles(revenues),
    meanOfWorst5Percent: meanOfLowest(revenues, 0.05),
    dayAhead,
    imbalanceCharges: mean(charges),
    balancingCost: mean(costs),
    netImbalance: game.grid.buyPrice.map((_, t) => toMegawatts(positive[t] - negative[t])),
  };
}
