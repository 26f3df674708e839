import { isDeepStrictEqual } from 'node:util';
import { sum, zeros } from '../../agents/common/numbers.js';
import { envelopeOf, type Exchange } from '../../agents/dso/exchange.js';
import type { Detail } from '../../agents/dso/game.js';
import { busIndex } from '../../agents/dso/network/feeder.js';
import { addWatts, noTotals, type Totals } from '../../agents/dso/totals.js';
import { type OutputName, perOutput, POWERS, STATES } from '../../agents/vpp/devices/list.js';
import { type Dispatch, dispatchFileName, type DispatchRecord } from '../../agents/vpp/record.js';
import { InputError } from '../../protocol/errors.js';
import { LIMITS } from '../../protocol/limits.js';
import { ownBillOf, readingCount, readingsOf, type Tariff, tradeIn } from '../../protocol/tariff.js';
import { type OutcomeName, toWatts } from '../../protocol/values.js';
import type { RunRecord } from '../swarm/record.js';
import { excessOver } from './network.js';

/** How many VPPs a summary shows in full, evenly spaced in the scenario's order. */
const EXAMPLES = 12;

/** Without the VPP's private file, only `id` and what the DSO received. */
export interface VppOutcome extends Partial<Dispatch> {
  id: string;
  /** The mean payment for imbalances under uncertain wind. It is not part of `cost`. */
  imbalanceCost?: number;
  /** The day's share of its devices' annuities. It is not part of `cost`. */
  capitalCost?: number;
  /** On a feeder: the MWh by which it exceeded the DSO's limits, because it could not keep them. */
  limitExcess?: number;
  /** Under `totals`, in place of `trade`: what it pays the DSO, and its highest purchase in MW. */
  bill?: number;
  peak?: number;
}

/** A VPP's inputs in MW per step, from its private file. `actualWind` is the first sample's. */
export interface Profile {
  id: string;
  load: number[];
  windForecast?: number[];
  actualWind?: number[];
  solarForecast?: number[];
}

export type ByOutcome<T> = Partial<Record<OutcomeName, T>>;

/** All that is known of one VPP. */
export interface VppDetail {
  id: string;
  profile?: Profile;
  outcomes: ByOutcome<VppOutcome>;
}

type Sums<Name extends string> = Partial<Record<Name, number[]>>;

/** MW per step, added up over all VPPs. */
export interface FleetTotal {
  profile: Sums<keyof Omit<Profile, 'id'>>;
  outcomes: ByOutcome<Sums<OutputName | 'trade' | 'dataCenter'>>;
}

/** What the private files say of one outcome. */
export interface FleetOutcome {
  vpps: VppOutcome[];
  /** The readings of the VPPs whose trades are known, and how many those are. */
  readings: Totals & { vpps: number };
  /** On a feeder: their trades, added up by the place of each bus. */
  draws: Map<number, number[]>;
  /** Within a feeder's limits: what shortages add beyond them, and of how many VPPs that is known. */
  shortageExcess: { energy: number; vpps: number };
  /** MW, added up over the steps too. */
  used: { wind: number; solar: number };
  /** Noisy mode: the true totals, and of how many VPPs. */
  imbalances?: Totals & { vpps: number };
  /** Whether a dispatch comes from another edition of the solver than the journal's replies. */
  isSolvedAgain: boolean;
}

export interface Fleet {
  detail: Detail;
  outcomes: ByOutcome<FleetOutcome>;
  forecast: { wind: number; solar: number };
  hasSolar: boolean;
  profiles: Profile[];
  /** Present if every VPP's private file is. */
  total?: FleetTotal;
  /** Present in a summary. */
  examples?: VppDetail[];
}

function vppOutcome(
  record: RunRecord,
  [name, { sent, received }]: [OutcomeName, Exchange],
  place: number,
  own?: DispatchRecord,
): VppOutcome {
  const id = record.game.vpps[place];
  const trade = 'replies' in received ? tradeIn(sent.tariff, received.replies[place].watts) : undefined;
  const kept = own?.outcomes[name];
  if (!kept) return { id, trade };
  const { dispatch, edition } = kept;
  const isOtherTrade =
    trade && edition === record.exchanges[0].edition && !isDeepStrictEqual(trade, dispatch.trade);
  if (isOtherTrade || !isDeepStrictEqual(kept.tariff, sent.tariff)) {
    throw new InputError(
      `${dispatchFileName(id)} does not agree with the journal on the ${name} tariff and trades`,
    );
  }
  const scheduled = own.dataCenter ? record.schedules.get(own.dataCenter)?.outcomes[name] : undefined;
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
      billing: dataCenter.billing,
      work: dataCenter.work ?? scheduled?.work,
    },
    emissions: dispatch.emissions,
    markup: dispatch.markup,
    imbalanceCost: kept.settlement?.imbalanceCost,
    ...(own.capitalCost !== undefined && { capitalCost: own.capitalCost }),
  };
}

function profileOf({ id, load, windForecast, solarForecast, outcomes }: DispatchRecord): Profile {
  return { id, load, windForecast, actualWind: outcomes.optimized?.settlement?.actualWind, solarForecast };
}

function withoutDevices(vpp: VppOutcome): VppOutcome {
  const { id, trade, cost, gap, dataCenter, imbalanceCost, capitalCost, limitExcess } = vpp;
  const hosted = dataCenter && { ...dataCenter, tasks: undefined, work: undefined };
  return {
    id,
    trade,
    cost,
    gap,
    dataCenter: hosted,
    emissions: vpp.emissions,
    markup: vpp.markup,
    imbalanceCost,
    capitalCost,
    limitExcess,
  };
}

/** Its keys are only those that it needs, because a million of these are held. */
function withoutSeries(
  { id, trade, dataCenter, ...vpp }: VppOutcome,
  tariff: Tariff,
  dt: number,
): VppOutcome {
  const figures: VppOutcome = {
    id,
    cost: vpp.cost,
    gap: vpp.gap,
    bill: trade && ownBillOf(tariff, trade, dt),
    peak: trade && Math.max(0, ...trade),
  };
  for (const key of ['imbalanceCost', 'emissions', 'markup', 'capitalCost', 'limitExcess'] as const)
    if (vpp[key] !== undefined) figures[key] = vpp[key];
  if (dataCenter) figures.dataCenter = { ...dataCenter, tasks: undefined, work: undefined };
  return figures;
}

function addTo<Name extends string>(sums: Sums<Name>, name: Name, values?: readonly number[]): void {
  if (!values) return;
  const total = (sums[name] ??= zeros(values.length));
  values.forEach((value, t) => (total[t] += value));
}

function addToTotal(total: FleetTotal, { profile, outcomes }: VppDetail): void {
  for (const name of ['load', 'windForecast', 'actualWind', 'solarForecast'] as const)
    addTo(total.profile, name, profile?.[name]);
  for (const [outcome, vpp] of Object.entries(outcomes)) {
    const sums = (total.outcomes[outcome as OutcomeName] ??= {});
    addTo(sums, 'trade', vpp.trade);
    addTo(sums, 'dataCenter', vpp.dataCenter?.power);
    for (const { name } of [...POWERS, ...STATES.filter(({ unit }) => unit)]) addTo(sums, name, vpp[name]);
  }
}

/** Reads each VPP's private file once. A summary keeps its trades and costs, `totals` only its costs, and the rest is added to the fleet's total. */
export function gatherFleet(record: RunRecord, played: ByOutcome<Exchange>, detail: Detail): Fleet {
  const { game, exchanges, dispatches } = record;
  if (detail !== 'totals' && game.vpps.length > LIMITS.singleVpps)
    throw new InputError(`--detail ${detail} holds at most ${LIMITS.singleVpps} VPPs. Leave it out`);
  const limits = envelopeOf(game, exchanges)?.limits;
  const entries = Object.entries(played) as [OutcomeName, Exchange][];
  const fleet: Omit<Fleet, 'hasSolar'> = {
    detail,
    outcomes: {},
    forecast: { wind: 0, solar: 0 },
    profiles: [],
  };
  const total: FleetTotal = { profile: {}, outcomes: {} };
  const examples: VppDetail[] = [];
  const buses = game.network && busIndex(game.network.feeder);
  const dt = game.stepMinutes / 60;
  let isComplete = true;

  function addOutcome(entry: [OutcomeName, Exchange], place: number, own?: DispatchRecord): VppOutcome {
    const [name, { sent }] = entry;
    const vpp = vppOutcome(record, entry, place, own);
    if (limits && vpp.trade && name !== 'unlimited')
      vpp.limitExcess = excessOver(limits[place], vpp.trade, dt);
    const all: FleetOutcome = (fleet.outcomes[name] ??= {
      vpps: [],
      readings: { ...noTotals(readingCount(sent.tariff)), vpps: 0 },
      draws: new Map(),
      shortageExcess: { energy: 0, vpps: 0 },
      used: { wind: 0, solar: 0 },
      isSolvedAgain: false,
    });
    all.vpps.push(
      detail === 'full'
        ? vpp
        : detail === 'summary'
          ? withoutDevices(vpp)
          : withoutSeries(vpp, sent.tariff, dt),
    );
    if (vpp.trade) {
      addWatts(all.readings, readingsOf(sent.tariff, vpp.trade.map(toWatts)));
      all.readings.vpps++;
      const bus = game.network && buses?.get(game.network.buses[place]);
      if (bus !== undefined)
        all.draws.set(
          bus,
          vpp.trade.map((power, t) => (all.draws.get(bus)?.[t] ?? 0) + power),
        );
    }
    for (const kind of ['wind', 'solar'] as const) all.used[kind] += sum(vpp[kind] ?? []);
    const kept = own?.outcomes[name];
    isComplete &&= kept !== undefined;
    all.isSolvedAgain ||= kept !== undefined && kept.edition !== exchanges[0].edition;
    const { imbalances: watts, shortageExcess } = kept?.settlement ?? {};
    if (shortageExcess !== undefined) {
      all.shortageExcess.energy += shortageExcess;
      all.shortageExcess.vpps++;
    }
    if (watts) {
      addWatts((all.imbalances ??= { ...noTotals(watts.length), vpps: 0 }), watts);
      all.imbalances.vpps++;
    }
    return vpp;
  }

  let place = 0;
  for (const pooled of record.pooled?.() ?? game.vpps.map(() => undefined)) {
    const id = game.vpps[place];
    const own = pooled ?? dispatches.get(id);
    const outcomes = Object.fromEntries(entries.map((entry) => [entry[0], addOutcome(entry, place, own)]));
    const vpp: VppDetail = { id, profile: own && profileOf(own), outcomes };
    for (const kind of ['wind', 'solar'] as const)
      fleet.forecast[kind] += sum(own?.[`${kind}Forecast`] ?? []);
    addToTotal(total, vpp);
    if (detail === 'full') fleet.profiles.push(...(vpp.profile ? [vpp.profile] : []));
    else if (place % Math.ceil(game.vpps.length / EXAMPLES) === 0) examples.push(vpp);
    place++;
  }
  return {
    ...fleet,
    hasSolar: total.profile.solarForecast !== undefined,
    total: isComplete ? total : undefined,
    examples: detail === 'full' ? undefined : examples,
  };
}
