import { mean } from '../../agents/common/numbers.js';
import { meanOfLowest, WORST_SHARE } from '../../agents/common/tail.js';
import { settleImbalances } from '../../agents/dso/settlement.js';
import { exactly, type Totals, totalsOf } from '../../agents/dso/totals.js';
import { type OutcomeName, toMegawatts } from '../../protocol/values.js';
import type { RunRecord } from '../swarm/record.js';
import type { Fleet } from './fleet.js';
import type { Outcome } from './outcome.js';
import { confidenceInterval, quartiles } from './statistics.js';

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
  /** On a feeder with limits: the mean MWh that shortages add beyond the VPPs' `maxTrade`. Present if every VPP's private file has it. */
  shortageExcess?: number;
}

/** The totals of each batch of samples. In noisy mode they are the true ones, if every private file is at hand. */
function imbalanceTotals({ game, exchanges }: RunRecord, fleet: Fleet, name: OutcomeName): Totals[] {
  const own = fleet.outcomes[name]?.imbalances;
  if (own?.vpps === game.vpps.length) return [exactly(own)];
  return exchanges
    .filter(({ kind, sent }) => kind === 'settlement' && sent.outcome === name)
    .map(({ received }) => totalsOf(received));
}

export function buildRisk(record: RunRecord, fleet: Fleet, name: OutcomeName, outcome: Outcome): Risk {
  const { game } = record;
  const dayAhead = outcome.dsoRevenue;
  const batches = imbalanceTotals(record, fleet, name);
  const settled = batches.map((totals) =>
    settleImbalances(game.grid, outcome, totals, game.uncertainty, game.stepMinutes / 60),
  );
  const charges = settled.flatMap(({ imbalanceCharges }) => imbalanceCharges);
  const costs = settled.flatMap(({ balancingCost }) => balancingCost);
  const revenues = charges.map((charge, sample) => dayAhead + charge - costs[sample]);
  const expected = dayAhead + mean(charges) - mean(costs);
  const { positive, negative } = batches[0];
  const excess = fleet.outcomes[name]?.shortageExcess;
  return {
    revenues,
    mean: expected,
    confidenceInterval: confidenceInterval(revenues, expected),
    quartiles: quartiles(revenues),
    meanOfWorst5Percent: meanOfLowest(revenues, WORST_SHARE),
    dayAhead,
    imbalanceCharges: mean(charges),
    balancingCost: mean(costs),
    netImbalance: game.grid.buyPrice.map((_, t) => toMegawatts(positive[t] - negative[t])),
    shortageExcess: excess?.vpps === game.vpps.length ? excess.energy : undefined,
  };
}
