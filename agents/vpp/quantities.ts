import { isDeepStrictEqual } from 'node:util';
import { Refusal } from '../../protocol/envelope.js';
import {
  type MarketRequest,
  quantityCount,
  type SettlementRequest,
  surchargeOf,
} from '../../protocol/market.js';
import type { TradeLimits } from '../../protocol/personal.js';
import { imbalancePayments } from '../../protocol/settlement.js';
import { readingsOf } from '../../protocol/tariff.js';
import { EDITION, toWatts } from '../../protocol/values.js';
import { mean, zeros } from '../common/numbers.js';
import type { Chains } from '../common/states.js';
import { solveOrRefuse } from '../solver/refusal.js';
import { createCarrier } from './carry/carrier.js';
import type { VppRole } from './config.js';
import { capitalCostOf } from './day-cost.js';
import type { PlantState } from './devices/list.js';
import type { Dispatch, DispatchRecord, Kept } from './record.js';
import { type AskDataCenter, type DispatchSolver, dispatchWithDataCenter } from './site.js';
import { isBaseline } from './terms/baseline.js';
import { curtailedTo, sampleImbalances, shortageBeyond, windFor } from './wind-error.js';

export interface PlantServices {
  follower: DispatchSolver;
  /** Whether the follower is a user's own, which may treat the baseline apart. */
  mayShade?: boolean;
  askDataCenter: AskDataCenter;
  keep(day: number, record: DispatchRecord): void | Promise<void>;
  /** Awaited before each stretch of work, where many VPPs share a thread. */
  waitForTurn?(): Promise<void>;
}

/** The watts that answer a request which has been let in. */
export type Quantities = (request: MarketRequest) => Promise<number[]>;

/** What a VPP does with its plant, whether it replies itself or its pool adds it up. */
export function createQuantities(
  role: Omit<VppRole, 'privacy'> & { isNoisy: boolean },
  services: PlantServices,
  chains: Chains<PlantState>,
): Quantities {
  const { id, days, dataCenter } = role;
  const dt = role.stepMinutes / 60;
  const carrier = createCarrier(days, dt, chains);
  // The baseline's prices come again in round 1 and in its settlement, and a settlement may come in many batches.
  let latest: { key: unknown[]; dispatch: Dispatch } | undefined;

  function limitsFor({ day, isLimited, limits }: MarketRequest): TradeLimits | undefined {
    const agreed = days[day].terms?.feeder;
    return isLimited && typeof agreed === 'object' ? agreed : limits;
  }

  async function dispatchFor(request: MarketRequest): Promise<Dispatch> {
    const plant = carrier.plantFor(request);
    const [limits, surcharge, tomorrow] = [limitsFor(request), surchargeOf(request), request.carry?.tomorrow];
    const stance = (plant.markup || services.mayShade) && {
      isBaseline: isBaseline(request, days[request.day].terms),
    };
    // A data center keeps its own record of each outcome, and so is asked for each.
    const key = [
      request.day,
      dataCenter && [request.outcome, request.carry],
      request.tariff,
      limits,
      surcharge,
      tomorrow,
      plant.start,
      stance,
    ];
    if (latest && isDeepStrictEqual(latest.key, key)) return latest.dispatch;
    const problem = {
      plant,
      tariff: request.tariff,
      dt,
      ...(stance || {}),
      ...(tomorrow && { tomorrow }),
      ...(limits && { limits }),
      ...(surcharge && { surcharge }),
    };
    const dispatch = dataCenter
      ? await dispatchWithDataCenter(problem, request, dataCenter, services.follower, services.askDataCenter)
      : await solveOrRefuse(() => services.follower(problem));
    if (request.outcome || latest?.key[0] !== request.day) latest = { key, dispatch };
    return dispatch;
  }

  async function keep(
    { day, outcome, tariff }: MarketRequest,
    dispatch: Dispatch,
    settlement?: Kept['settlement'],
  ): Promise<void> {
    if (!outcome) return;
    const { fingerprint, plant } = days[day];
    await services.keep(day, {
      version: 1,
      id,
      fingerprint,
      load: plant.load,
      windForecast: plant.wind,
      solarForecast: plant.solar,
      dataCenter: dataCenter?.id,
      capitalCost: capitalCostOf(plant),
      outcomes: { [outcome]: { tariff, dispatch, edition: EDITION, settlement } },
    });
  }

  async function settle(request: SettlementRequest, dispatch: Dispatch): Promise<number[]> {
    const { terms, tariff, outcome, firstSample, sampleCount } = request;
    const { plant, windSeed } = days[request.day];
    const limits = limitsFor(request);
    const { wind: forecast } = plant;
    function imbalances(first: number, count: number): { watts: number[]; wind?: Float64Array } {
      if (!forecast) return { watts: zeros(count * plant.load.length) };
      const wind = windFor(
        outcome === 'baseline' && first === 0,
        forecast,
        terms,
        dt,
        windSeed,
        first,
        count,
      );
      const watts = sampleImbalances(forecast, dispatch.wind ?? forecast, wind);
      return { watts: limits ? curtailedTo(limits, dispatch.trade, watts) : watts, wind };
    }
    if (firstSample > 0) return imbalances(firstSample, sampleCount).watts;
    const { watts: all, wind } = imbalances(0, terms.samples);
    const imbalanceCost = mean(imbalancePayments(all, tariff, terms, dt));
    await keep(request, dispatch, {
      imbalanceCost,
      shortageExcess: limits && shortageBeyond(limits, dispatch.trade, all, dt) / terms.samples,
      actualWind: wind && [...wind.subarray(0, plant.load.length)],
      imbalances: role.isNoisy ? all : undefined,
    });
    if (sampleCount > terms.samples) return imbalances(0, sampleCount).watts;
    return sampleCount === terms.samples ? all : all.slice(0, quantityCount(request));
  }

  return async (request) => {
    const dispatch = await dispatchFor(request).catch((error: unknown) => {
      const { folder } = days[request.day];
      if (error instanceof Refusal && folder) error.message = `${id} on ${folder}: ${error.message}`;
      throw error;
    });
    await services.waitForTurn?.();
    carrier.commit(request, dispatch);
    if (request.type === 'tariff') await keep(request, dispatch);
    const own =
      request.type === 'settlement'
        ? await settle(request, dispatch)
        : readingsOf(request.tariff, dispatch.trade.map(toWatts));
    // Where one VPP's limit binds, the totals without and within the limits would differ by its trade alone.
    const isWithheld = typeof days[request.day].terms?.feeder === 'object' && !request.isLimited;
    return isWithheld ? zeros(own.length) : own;
  };
}
