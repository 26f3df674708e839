import { square, sum } from '../../../agents/common/numbers.js';
import { randomStream, standardNormal } from '../../../agents/common/random.js';
import type { SettlementRate } from '../../../agents/dso/search/method.js';
import { imbalanceWatts, isCurtailed } from '../../../agents/vpp/wind-error.js';
import { balancingRate, imbalanceRate, splitImbalance } from '../../../protocol/settlement.js';
import { toMegawatts } from '../../../protocol/values.js';
import { ownVpps, type Scenario } from '../../input/scenario/schema.js';
import type { Outcome } from '../../results/outcome.js';

/** Up to this error, wind is cut off at zero too seldom to move a mean. */
const MOST_UNCLIPPED_ERROR = 0.2;
const DRAWS = 4000;

/** One step's mean imbalances over all VPPs in MW, and the mean cost per hour of balancing their net. */
export interface MeanImbalances {
  shortage: number;
  surplus: number;
  balancing: number;
}

interface Farm {
  forecast: number;
  scheduled: number;
}

/** A normal error's positive part has a mean of its deviation over √(2π). */
function exactMeans({ grid, uncertainty }: Scenario, t: number, farms: readonly Farm[]): MeanImbalances {
  const { windError, correlation = 0 } = uncertainty;
  const each = farms.map(({ forecast }) => (windError * forecast) / Math.sqrt(2 * Math.PI));
  const net = Math.sqrt(correlation * square(sum(each)) + (1 - correlation) * sum(each.map(square)));
  return {
    shortage: sum(each),
    surplus: sum(each),
    balancing: balancingRate(grid, t, uncertainty, net) + balancingRate(grid, t, uncertainty, -net),
  };
}

function sampledMeans({ grid, uncertainty }: Scenario, t: number, farms: readonly Farm[]): MeanImbalances {
  const { windError, correlation = 0 } = uncertainty;
  const random = randomStream('mean imbalances', t);
  const [forecast, scheduled] = [farms.map((farm) => farm.forecast), farms.map((farm) => farm.scheduled)];
  const means = { shortage: 0, surplus: 0, balancing: 0 };
  for (let pair = 0; pair < DRAWS / 2; pair++) {
    const common = Math.sqrt(correlation) * standardNormal(random);
    const errors = farms.map(
      () => windError * (common + Math.sqrt(1 - correlation) * standardNormal(random)),
    );
    for (const sign of [1, -1]) {
      const actual = forecast.map((expected, i) => Math.max(0, expected * (1 + sign * errors[i])));
      const { shortage, surplus } = splitImbalance(
        actual.map((wind, i) => toMegawatts(imbalanceWatts(forecast[i], scheduled[i], wind))),
      );
      means.shortage += sum(shortage) / DRAWS;
      means.surplus += sum(surplus) / DRAWS;
      means.balancing += balancingRate(grid, t, uncertainty, sum(shortage) - sum(surplus)) / DRAWS;
    }
  }
  return means;
}

function farmsIn(scenario: Scenario, { vpps }: Outcome, t: number): Farm[] {
  return ownVpps(scenario).flatMap(({ wind }, i) =>
    wind?.[t] ? [{ forecast: wind[t], scheduled: vpps[i].wind?.[t] ?? wind[t] }] : [],
  );
}

function isNormal({ uncertainty }: Scenario, farms: readonly Farm[]): boolean {
  return farms.every(
    ({ forecast, scheduled }) =>
      uncertainty.windError <= MOST_UNCLIPPED_ERROR && !isCurtailed(forecast, scheduled),
  );
}

export function hasExactMeans(scenario: Scenario, outcome: Outcome): boolean {
  return outcome.buyPrice.every((_, t) => isNormal(scenario, farmsIn(scenario, outcome, t)));
}

/** Each step's mean imbalances under an outcome: exact where no wind is curtailed or clipped, and else from fixed draws. */
export function meanImbalances(scenario: Scenario, outcome: Outcome): MeanImbalances[] {
  return outcome.buyPrice.map((_, t) => {
    const farms = farmsIn(scenario, outcome, t);
    return (isNormal(scenario, farms) ? exactMeans : sampledMeans)(scenario, t, farms);
  });
}

export function meanSettlementRate(
  { uncertainty }: Scenario,
  means: readonly MeanImbalances[],
): SettlementRate {
  return (t, buyPrice, sellPrice) =>
    imbalanceRate(buyPrice, sellPrice, uncertainty, means[t].shortage, means[t].surplus) - means[t].balancing;
}

/** The mean revenue after settlement, from the wind's distribution and not from a run's samples. */
export function meanSettledRevenue(scenario: Scenario, outcome: Outcome): number {
  const rate = meanSettlementRate(scenario, meanImbalances(scenario, outcome));
  const rates = outcome.buyPrice.map((price, t) => rate(t, price, outcome.sellPrice[t]));
  return outcome.dsoRevenue + (sum(rates) * scenario.stepMinutes) / 60;
}
