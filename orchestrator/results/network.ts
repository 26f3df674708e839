import { dot, sum, zeros } from '../../agents/common/numbers.js';
import { envelopeOf } from '../../agents/dso/exchange.js';
import type { Envelope } from '../../agents/dso/network/envelope.js';
import { isSlack } from '../../agents/dso/network/feeder.js';
import { constraintsOf, isSafe, type Network, voltageLimitsOf } from '../../agents/dso/network/network.js';
import type { Flow } from '../../agents/dso/network/power-flow.js';
import { across } from '../../agents/dso/network/safe-point.js';
import type { TradeLimits } from '../../protocol/personal.js';
import type { Prices } from '../../protocol/values.js';
import type { RunRecord } from '../swarm/record.js';

/** The feeder under one outcome. The lists are by step, with null where the power flow has no solution. */
export interface NetworkOutcome {
  /** Per unit, over all buses. */
  minVoltage: (number | null)[];
  maxVoltage: (number | null)[];
  /** As a share of the rating; 0 if no branch has one. */
  maxLoading: (number | null)[];
  /** MW. */
  losses: (number | null)[];
  /** The losses that the VPPs add, at the grid's `buyPrice`, over the steps that have a solution. It is no part of revenue. */
  lossCost: number;
  /** How many steps break a limit or have no solution. */
  violatedSteps: number;
  /** Over the day, in the order of the result's `network.buses`. */
  busMinVoltage: (number | null)[];
  busMaxVoltage: (number | null)[];
  /** Over the day, in the order of the result's `network.branches`. Present if any has a rating. */
  branchMaxLoading?: number[];
}

/** The feeder of a result, and the limits that the DSO set on it. */
export interface NetworkResult extends Partial<Envelope> {
  control: Network['control'];
  /** A bus without `ids` is a line's open end. A slack has no limits. */
  buses: { ids: number[]; isSlack: boolean; minVoltage?: number; maxVoltage?: number }[];
  /** Pairs of places in `buses`. */
  branches: [number, number][];
  hasRatings: boolean;
  /** Each VPP's bus, by the file's numbers. */
  vppBuses: number[];
  /** What it took to find the limits, the unlimited outcome included. */
  exchanges: number;
  /** The rise in the fleet's cost at the grid's prices that the limits bring. */
  costOfLimits?: number;
  /** In open mode: how many steps each round violates, or null if the journal does not say. */
  violatedStepsByRound?: (number | null)[];
}

/** The MWh by which a VPP's trades leave its limits. Less than ten watts in a step is rounding. */
export function excessOver(
  { minTrade, maxTrade }: TradeLimits,
  trade: readonly number[],
  dt: number,
): number {
  const excesses = trade.map((power, t) => Math.max(minTrade[t] - power, power - maxTrade[t]));
  return sum(excesses.filter((excess) => excess > 1e-5)) * dt;
}

/** `draws` holds the VPPs' trades by the place of their bus. */
export function buildNetworkOutcome(
  network: Network,
  grid: Prices,
  dt: number,
  draws: ReadonlyMap<number, number[]>,
): NetworkOutcome {
  const constraints = constraintsOf({
    ...network,
    buses: [...draws.keys()].map((bus) => network.feeder.buses[bus].ids[0]),
  });
  const trades = [...draws.values()];
  const checks = grid.buyPrice.map((_, t) => constraints.check(t, across(trades, t)));
  const { branches } = network.feeder;
  const named = network.feeder.buses.flatMap(({ ids }, bus) => (ids.length > 0 ? [bus] : []));
  const perStep = (valueOf: (flow: Flow) => number): (number | null)[] =>
    checks.map((check) => (check ? valueOf(check.flow) : null));
  const extremeOf = (
    pick: (a: number, b: number) => number,
  ): { byStep: (number | null)[]; byBus: (number | null)[] } => ({
    byStep: perStep(({ state }) => named.map((bus) => state[2 * bus + 1]).reduce((a, b) => pick(a, b))),
    byBus: network.feeder.buses.map((_, bus) =>
      checks.reduce<number | null>(
        (most, check) =>
          check ? pick(most ?? check.flow.state[2 * bus + 1], check.flow.state[2 * bus + 1]) : most,
        null,
      ),
    ),
  });
  const [lowest, highest] = [extremeOf(Math.min), extremeOf(Math.max)];
  const addedLosses = checks.map((check, t) => {
    const idle = check && constraints.check(t, zeros(trades.length), check);
    return idle ? check.flow.losses - idle.flow.losses : 0;
  });
  return {
    minVoltage: lowest.byStep,
    maxVoltage: highest.byStep,
    maxLoading: perStep(({ loading }) => loading.reduce((a, b) => Math.max(a, b), 0)),
    losses: perStep(({ losses }) => losses),
    lossCost: dot(addedLosses, grid.buyPrice) * dt,
    violatedSteps: checks.filter((check) => !isSafe(check)).length,
    busMinVoltage: lowest.byBus,
    busMaxVoltage: highest.byBus,
    branchMaxLoading: branches.some(({ rating }) => rating)
      ? branches.map((_, k) =>
          Math.max(
            0,
            ...checks.flatMap((check) =>
              check ? [check.flow.loading[2 * k], check.flow.loading[2 * k + 1]] : [],
            ),
          ),
        )
      : undefined,
  };
}

export function buildNetworkResult(
  record: RunRecord,
  network: Network,
  costOfLimits?: number,
): NetworkResult {
  const { buses, branches } = network.feeder;
  const byRound = record.exchanges
    .filter(({ kind }) => kind === 'round')
    .map(({ violatedSteps }) => violatedSteps ?? null);
  return {
    control: network.control,
    buses: buses.map((bus) => {
      const [minVoltage, maxVoltage] = voltageLimitsOf(network, bus).map((limit) =>
        Number.isFinite(limit) ? limit : undefined,
      );
      return { ids: bus.ids, isSlack: isSlack(bus), minVoltage, maxVoltage };
    }),
    branches: branches.map(({ from, to }) => [from, to]),
    hasRatings: branches.some(({ rating }) => rating),
    vppBuses: network.buses,
    exchanges: record.exchanges.filter(({ kind }) => kind === 'unlimited' || kind === 'question').length,
    ...envelopeOf(record.game, record.exchanges),
    costOfLimits,
    violatedStepsByRound: byRound.some((count) => count !== null) ? byRound : undefined,
  };
}

export interface PowerFlowResult {
  /** The file's numbers of the buses that are fed. */
  buses: number[];
  /** Per unit. */
  voltage: number[];
  /** MW in all branches. */
  losses: number;
}
