import { isDeepStrictEqual } from 'node:util';
import { square, sum } from '../../agents/common/numbers.js';
import type { Exchange } from '../../agents/dso/exchange.js';
import type { Game } from '../../agents/dso/game.js';
import { peakOf } from '../../agents/dso/objectives/peak.js';
import { exactly, tradesOf } from '../../agents/dso/totals.js';
import { KG_PER_TONNE } from '../../agents/vpp/carbon.js';
import { InputError } from '../../protocol/errors.js';
import { dsoRevenue, namedTotals, type Tariff, tariffOf, type Trades } from '../../protocol/tariff.js';
import type { OutcomeName } from '../../protocol/values.js';
import type { Fleet, FleetOutcome, VppOutcome } from './fleet.js';
import { buildNetworkOutcome, type NetworkOutcome } from './network.js';

interface Harvest {
  forecast: number;
  used: number;
  curtailed: number;
}

export interface Outcome extends Tariff, Trades {
  dsoRevenue: number;
  /** The fleet's highest net exchange with the grid in MW, in either direction. Absent where the totals are estimates. */
  peak?: number;
  /** Noisy mode: the revenue as the DSO estimates it. */
  estimatedRevenue?: number;
  /** Noisy mode: true if private files are missing, so that `dsoRevenue` and the totals are only the DSO's estimates. */
  isEstimate?: boolean;
  /** With `isEstimate`: about how far the noise alone moves `dsoRevenue`. Clipping adds a bias that is unknown. */
  standardError?: number;
  /** The VPPs' own costs and the net exchange with the grid, without payments between parties or for the incentive. */
  systemCost?: number;
  /** With `grid.carbon`: tonnes of CO₂ from the turbines, and from the grid for the fleet's net purchases. Needs every private file. */
  emissions?: number;
  /** MWh over all VPPs. Present only if every VPP's private file is. */
  wind?: Harvest;
  solar?: Harvest;
  /** Present on a feeder, if every VPP's trades are known. */
  network?: NetworkOutcome;
  /** True if a later release took the run over, and found other optima than the journal holds. The figures are of those. */
  isSolvedAgain?: true;
  vpps: VppOutcome[];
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

function emissionsOf(
  { gridCarbon, stepMinutes }: Game,
  { purchases, sales }: Trades,
  vpps: readonly VppOutcome[],
): number | undefined {
  if (!gridCarbon) return undefined;
  const bought = sum(gridCarbon.map((kilograms, t) => kilograms * Math.max(0, purchases[t] - sales[t])));
  return (bought * stepMinutes) / 60 / KG_PER_TONNE + sum(vpps.map(({ emissions = 0 }) => emissions));
}

/** One played tariff: what the DSO saw, merged with what the VPPs kept. */
export function buildOutcome(
  game: Game,
  fleet: Fleet,
  name: OutcomeName,
  exchange: Exchange,
  estimate?: number,
): Outcome {
  const dt = game.stepMinutes / 60;
  const { tariff } = exchange.sent;
  const { vpps, readings, draws, used, isSolvedAgain } = fleet.outcomes[name] as FleetOutcome;
  const harvest = (kind: 'wind' | 'solar'): Harvest => {
    const [forecast, energy] = [fleet.forecast[kind] * dt, used[kind] * dt];
    return { forecast, used: energy, curtailed: Math.max(0, forecast - energy) };
  };
  const isComplete = vpps.every(({ cost }) => cost !== undefined);
  const isWithheld = name === 'unlimited' && game.envelope !== undefined;
  const isNoisy = game.privacy.mode === 'noisy' && !isWithheld;
  const received = tradesOf(exchange);
  const trades = isComplete ? namedTotals(tariff, exactly(readings)) : received;
  const isOther = !isNoisy && !isWithheld && !isDeepStrictEqual(trades, received);
  if (isOther && !isSolvedAgain) {
    throw new InputError(
      `the VPPs' private files do not add up to the journal's totals for the ${name} tariff`,
    );
  }
  const estimatedRevenue = estimate ?? dsoRevenue(game.grid, tariff, received, dt);
  const revenue = isComplete ? dsoRevenue(game.grid, tariff, trades, dt) : estimatedRevenue;
  const netCosts = totalOf({ vpps }, ({ cost = 0, dataCenter }) => cost - (dataCenter?.incentiveCost ?? 0));
  return {
    ...tariffOf(tariff),
    dsoRevenue: revenue,
    // What the VPPs pay the DSO, less its revenue, is what it pays the grid.
    systemCost: netCosts === undefined ? undefined : netCosts - revenue,
    ...(isNoisy && { estimatedRevenue, isEstimate: !isComplete }),
    standardError: isComplete ? undefined : revenueErrorOf(game),
    ...trades,
    peak: isNoisy && !isComplete ? undefined : peakOf(trades),
    emissions: isComplete ? emissionsOf(game, trades, vpps) : undefined,
    wind: isComplete ? harvest('wind') : undefined,
    solar: isComplete && fleet.hasSolar ? harvest('solar') : undefined,
    network:
      game.network && readings.vpps === vpps.length
        ? buildNetworkOutcome(game.network, game.grid, dt, draws)
        : undefined,
    isSolvedAgain: isOther || undefined,
    vpps,
  };
}

export function totalOf(
  { vpps }: Pick<Outcome, 'vpps'>,
  valueOf: (vpp: VppOutcome) => number | undefined,
): number | undefined {
  return vpps.every(({ cost }) => cost !== undefined) ? sum(vpps.map((vpp) => valueOf(vpp) ?? 0)) : undefined;
}
