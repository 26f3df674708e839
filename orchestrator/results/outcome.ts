import { isDeepStrictEqual } from 'node:util';
import { square, sum } from '../../agents/common/numbers.js';
import { envelopeOf, type Exchange } from '../../agents/dso/exchange.js';
import type { Game } from '../../agents/dso/game.js';
import { dsoRevenue } from '../../agents/dso/revenue.js';
import { type Trades, tradesOf } from '../../agents/dso/totals.js';
import { perOutput } from '../../agents/vpp/devices/list.js';
import { type Dispatch, dispatchFileName } from '../../agents/vpp/record.js';
import { InputError } from '../../protocol/errors.js';
import { type OutcomeName, type Tariff, toMegawatts, toWatts } from '../../protocol/values.js';
import type { RunRecord } from '../swarm/record.js';
import { buildNetworkOutcome, excessOver, type NetworkOutcome } from './network.js';

/** Without the VPP's private file, only `id` and what the DSO received. */
export interface VppOutcome extends Partial<Dispatch> {
  id: string;
  /** The mean payment for imbalances under uncertain wind. It is not part of `cost`. */
  imbalanceCost?: number;
  /** On a feeder: the MWh by which it exceeded the DSO's limits, because it could not keep them. */
  limitExcess?: number;
}

interface Harvest {
  forecast: number;
  used: number;
  curtailed: number;
}

export interface Outcome extends Tariff, Trades {
  dsoRevenue: number;
  /** Noisy mode: the revenue as the DSO estimates it. */
  estimatedRevenue?: number;
  /** Noisy mode: true if private files are missing, so that `dsoRevenue` and the totals are only the DSO's estimates. */
  isEstimate?: boolean;
  /** With `isEstimate`: about how far the noise alone moves `dsoRevenue`. Clipping adds a bias that is unknown. */
  standardError?: number;
  /** The VPPs' own costs and the net exchange with the grid, without payments between parties or for the incentive. */
  systemCost?: number;
  /** MWh over all VPPs. Present only if every VPP's private file is. */
  wind?: Harvest;
  solar?: Harvest;
  /** Present on a feeder, if every VPP's trades are known. */
  network?: NetworkOutcome;
  vpps: VppOutcome[];
}

function vppOutcome(
  record: RunRecord,
  name: OutcomeName,
  { sent, received }: Exchange,
  i: number,
): VppOutcome {
  const id = record.game.vpps[i];
  const trade = 'replies' in received ? received.replies[i].watts.map(toMegawatts) : undefined;
  const own = record.dispatches.get(id);
  const kept = own?.outcomes[name];
  if (!kept) return { id, trade };
  const { dispatch } = kept;
  if (!isDeepStrictEqual(kept.tariff, sent.tariff) || (trade && !isDeepStrictEqual(trade, dispatch.trade))) {
    throw new InputError(
      `${dispatchFileName(id)} does not agree with the journal on the ${name} tariff and trades`,
    );
  }
  const scheduled = record.schedules.get(own.dataCenter ?? '')?.outcomes[name];
  // The keys are spelled out so that their order, and so the bytes, do not depend on how the record was read.
  const { cost, dataCenter } = dispatch;
  return {
    id,
    trade: dispatch.trade,
    cost,
    gap: Math.max(dispatch.gap, scheduled?.gap ?? 0),
    ...perOutput((output) => dispatch[output]),
    dataCenter: dataCenter && {
      power: dataCenter.power,
      tasks: dataCenter.tasks ?? scheduled?.tasks,
      incentivePrice: dataCenter.incentivePrice,
      incentiveCost: dataCenter.incentiveCost,
    },
    imbalanceCost: kept.settlement?.imbalanceCost,
  };
}

/** An error in the purchases or the sales of a step moves revenue by at most the band's width. */
export function revenueErrorOf({
  privacy,
  grid,
  stepMinutes,
}: Pick<Game, 'privacy' | 'grid'> & { stepMinutes: number }): number | undefined {
  if (privacy.mode !== 'noisy') return undefined;
  const widths = grid.buyPrice.map((price, t) => price - grid.sellPrice[t]);
  return (privacy.noise.tariff.sigma * Math.sqrt(sum(widths.map(square))) * stepMinutes) / 60;
}

/** Whether a figure stands clear enough of its noise to be shown. */
export function isTelling(value: number, standardError: number = 0): boolean {
  return Math.abs(value) >= 4 * standardError;
}

/** One played tariff: what the DSO saw, merged with what the VPPs kept. */
export function buildOutcome(
  record: RunRecord,
  name: OutcomeName,
  exchange: Exchange,
  estimate?: number,
): Outcome {
  const { game, dispatches } = record;
  const dt = game.stepMinutes / 60;
  const { tariff } = exchange.sent;
  const limits = name === 'unlimited' ? undefined : envelopeOf(game, record.exchanges)?.limits;
  const vpps = game.vpps.map((_, i) => {
    const vpp = vppOutcome(record, name, exchange, i);
    return limits && vpp.trade ? { ...vpp, limitExcess: excessOver(limits[i], vpp.trade, dt) } : vpp;
  });
  const known = vpps.flatMap(({ trade }) => (trade ? [trade] : []));
  const harvest = (kind: 'wind' | 'solar'): Harvest => {
    const forecast = sum(game.vpps.map((id) => sum(dispatches.get(id)?.[`${kind}Forecast`] ?? []))) * dt;
    const used = sum(vpps.map((vpp) => sum(vpp[kind] ?? []))) * dt;
    return { forecast, used, curtailed: Math.max(0, forecast - used) };
  };
  const isComplete = vpps.every(({ cost }) => cost !== undefined);
  const isWithheld = name === 'unlimited' && game.envelope !== undefined;
  const isNoisy = game.privacy.mode === 'noisy' && !isWithheld;
  const received = tradesOf(exchange.received);
  const replies = vpps.map(({ id, trade = [] }) => ({ id, watts: trade.map(toWatts) }));
  const trades = isComplete ? tradesOf({ replies }) : received;
  if (!isNoisy && !isWithheld && !isDeepStrictEqual(trades, received)) {
    throw new InputError(
      `the VPPs' private files do not add up to the journal's totals for the ${name} tariff`,
    );
  }
  const estimatedRevenue = estimate ?? dsoRevenue(game.grid, tariff, received, dt);
  const revenue = isComplete ? dsoRevenue(game.grid, tariff, trades, dt) : estimatedRevenue;
  const netCosts = totalOf({ vpps }, ({ cost = 0, dataCenter }) => cost - (dataCenter?.incentiveCost ?? 0));
  return {
    buyPrice: tariff.buyPrice,
    sellPrice: tariff.sellPrice,
    windIncentive: tariff.windIncentive,
    dsoRevenue: revenue,
    // What the VPPs pay the DSO, less its revenue, is what it pays the grid.
    systemCost: netCosts === undefined ? undefined : netCosts - revenue,
    ...(isNoisy && { estimatedRevenue, isEstimate: !isComplete }),
    standardError: isComplete ? undefined : revenueErrorOf(game),
    ...trades,
    wind: isComplete ? harvest('wind') : undefined,
    solar: isComplete && vpps.some(({ solar }) => solar) ? harvest('solar') : undefined,
    network:
      game.network && known.length === vpps.length
        ? buildNetworkOutcome(game.network, game.grid, dt, known)
        : undefined,
    vpps,
  };
}

export function totalOf(
  { vpps }: Pick<Outcome, 'vpps'>,
  valueOf: (vpp: VppOutcome) => number | undefined,
): number | undefined {
  return vpps.every(({ cost }) => cost !== undefined) ? sum(vpps.map((vpp) => valueOf(vpp) ?? 0)) : undefined;
}
