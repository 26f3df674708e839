import { isDeepStrictEqual } from 'node:util';
import { sum, zeros } from '../../agents/common/numbers.js';
import { envelopeOf, type Exchange } from '../../agents/dso/exchange.js';
import type { Detail } from '../../agents/dso/game.js';
import { addWatts, noTotals, type Totals } from '../../agents/dso/totals.js';
import { type OutputName, perOutput, POWERS, STATES } from '../../agents/vpp/devices/list.js';
import { type Dispatch, dispatchFileName, type DispatchRecord } from '../../agents/vpp/record.js';
import { InputError } from '../../protocol/errors.js';
import { tradeIn } from '../../protocol/tariff.js';
import type { OutcomeName } from '../../protocol/values.js';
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
  /** MW, added up over the steps too. */
  used: { wind: number; solar: number };
  /** Noisy mode: the true totals, and of how many VPPs. */
  imbalances?: Totals & { vpps: number };
  /** Whether a dispatch comes from another edition of the solver than the journal's replies. */
  isSolvedAgain: boolean;
}

export interface Fleet {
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

/** Reads each VPP's private file once. A summary keeps its trades and costs, and adds the rest to the fleet's total. */
export function gatherFleet(record: RunRecord, played: ByOutcome<Exchange>, detail: Detail): Fleet {
  const { game, exchanges, dispatches } = record;
  const limits = envelopeOf(game, exchanges)?.limits;
  const entries = Object.entries(played) as [OutcomeName, Exchange][];
  const fleet: Omit<Fleet, 'hasSolar'> = { outcomes: {}, forecast: { wind: 0, solar: 0 }, profiles: [] };
  const total: FleetTotal = { profile: {}, outcomes: {} };
  const examples: VppDetail[] = [];
  let isComplete = true;

  function addOutcome(entry: [OutcomeName, Exchange], place: number, own?: DispatchRecord): VppOutcome {
    const [name] = entry;
    const vpp = vppOutcome(record, entry, place, own);
    if (limits && vpp.trade && name !== 'unlimited')
      vpp.limitExcess = excessOver(limits[place], vpp.trade, game.stepMinutes / 60);
    const all = (fleet.outcomes[name] ??= { vpps: [], used: { wind: 0, solar: 0 }, isSolvedAgain: false });
    all.vpps.push(detail === 'full' ? vpp : withoutDevices(vpp));
    for (const kind of ['wind', 'solar'] as const) all.used[kind] += sum(vpp[kind] ?? []);
    const kept = own?.outcomes[name];
    isComplete &&= kept !== undefined;
    all.isSolvedAgain ||= kept !== undefined && kept.edition !== exchanges[0].edition;
    const watts = kept?.settlement?.imbalances;
    if (watts) {
      addWatts((all.imbalances ??= { ...noTotals(watts.length), vpps: 0 }), watts);
      all.imbalances.vpps++;
    }
    return vpp;
  }

  game.vpps.forEach((id, place) => {
    const own = dispatches.get(id);
    const outcomes = Object.fromEntries(entries.map((entry) => [entry[0], addOutcome(entry, place, own)]));
    const vpp: VppDetail = { id, profile: own && profileOf(own), outcomes };
    for (const kind of ['wind', 'solar'] as const)
      fleet.forecast[kind] += sum(own?.[`${kind}Forecast`] ?? []);
    addToTotal(total, vpp);
    if (detail === 'full') fleet.profiles.push(...(vpp.profile ? [vpp.profile] : []));
    else if (place % Math.ceil(game.vpps.length / EXAMPLES) === 0) examples.push(vpp);
  });
  return {
    ...fleet,
    hasSolar: total.profile.solarForecast !== undefined,
    total: isComplete ? total : undefined,
    examples: detail === 'summary' ? examples : undefined,
  };
}
