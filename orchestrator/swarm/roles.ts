import { isDeepStrictEqual } from 'node:util';
import { deriveSeed, randomStream, shuffled } from '../../agents/common/random.js';
import type { DataCenterRole } from '../../agents/data-center/config.js';
import type { DsoConfig } from '../../agents/dso/config.js';
import type { DealtVppRole } from '../../agents/vpp/config.js';
import type { Member, MembersOn, PoolRole } from '../../agents/vpp/pool/config.js';
import type { VppPrivacy } from '../../agents/vpp/privacy/config.js';
import type { DealtPlant } from '../../agents/vpp/spec.js';
import type { Terms } from '../../agents/vpp/terms/terms.js';
import { refuseFaults } from '../input/files/explain.js';
import { type OwnVpp, plantOf, type Scenario, workloadOf } from '../input/scenario/schema.js';
import { dsoDaysOf } from './games.js';
import { dealKeys } from './keys.js';
import { type Plan, planFaults } from './plan.js';
import { addUpLimits, seatVpps } from './pools.js';
import { termsOf } from './terms.js';

/** What an external VPP is told of the game. */
export interface SeatRole {
  id: string;
  stepMinutes: number;
  days: { date?: string; terms: Terms }[];
  privacy?: Pick<VppPrivacy, 'publicKey' | 'salt' | 'peers'>;
}

/** Each party's own part of a plan. */
export interface Roles {
  dso: Pick<DsoConfig, 'days' | 'pools'>;
  /** Those that reply one by one. */
  vpps: DealtVppRole[];
  pools: (PoolRole & { membersOn: MembersOn })[];
  dataCenters: (DataCenterRole & { host: string })[];
  /** The VPPs that other people's programs serve. */
  seats: SeatRole[];
}

function dealtPlantOf(vpp: OwnVpp, { grid }: Scenario): DealtPlant {
  return {
    ...plantOf(vpp),
    ...(vpp.carbonPrice ? { gridCarbon: grid.carbon } : {}),
    ...(vpp.markup ? { gridSpread: grid.buyPrice.map((price, t) => price - grid.sellPrice[t]) } : {}),
  };
}

/** The DSO knows the scenario's seed, so something private goes into this one too: the VPP's seed, or else its profiles. */
function windSeedOf({ seed, date }: Scenario, vpp: OwnVpp): string {
  const { load, wind } = vpp.drawnFor ?? vpp;
  return deriveSeed('wind', seed, vpp.id, date, ...(vpp.seed === undefined ? [load, wind] : [vpp.seed]));
}

/** The one place where a scenario is split, and so the one that decides who knows what. */
export function splitIntoRoles(plan: Plan): Roles {
  const { days, hasSecrets } = plan;
  const [{ name, stepMinutes, seed, vpps }] = days;
  refuseFaults(name, [...planFaults(plan)]);
  const { ids, singles, pools } = seatVpps(plan);
  const dsoDays = dsoDaysOf(plan, ids);
  const [{ privacy }] = dsoDays.map(({ game }) => game);
  const parties = singles.map((place) => ({ place, vpp: vpps[place] }));
  // A local run plays its own VPPs itself and has no key files, so it deals them keys whatever the scenario says.
  const ownKeys = new Map(
    parties.flatMap(({ vpp: { id, external, publicKey } }) =>
      publicKey && (external || hasSecrets) ? [[id, publicKey]] : [],
    ),
  );
  const keys =
    privacy.mode === 'open'
      ? undefined
      : dealKeys(
          [...parties.map(({ vpp }) => vpp.id), ...pools.map(({ id }) => id)],
          privacy.mode === 'noisy' ? { ...privacy.noise, fleetSize: ids.length } : undefined,
          hasSecrets ? undefined : seed,
          ownKeys,
        );
  const tags = dsoDays.map(({ fingerprint, folder }) => ({ fingerprint, folder }));
  const common = dsoDays.map(({ game }) => termsOf(game));
  const termsFor = (places: readonly number[], d: number): Terms => {
    const limits = dsoDays[d].game.envelope?.limits;
    return limits ? { ...common[d], feeder: addUpLimits(places.map((place) => limits[place])) } : common[d];
  };
  const vppOn = (d: number, place: number): OwnVpp => days[d].vpps[place] as OwnVpp;
  const privateDayOf = (d: number, place: number): Member => {
    const vpp = vppOn(d, place);
    return { plant: dealtPlantOf(vpp, days[d]), windSeed: windSeedOf(days[d], vpp) };
  };
  const own = parties.flatMap(({ place, vpp }) => (vpp.external ? [] : [{ place, ...vpp }]));
  return {
    dso: {
      days: dsoDays,
      ...(pools.length > 0 && {
        pools: pools.map(({ id, places }) => ({ id, vpps: places.map((place) => ids[place]) })),
      }),
    },
    vpps: own.map(({ id, place, dataCenter }) => ({
      id,
      stepMinutes,
      dataCenter: dataCenter && {
        id: dataCenter.id,
        coupling: dataCenter.coupling,
        billing: dataCenter.billing,
      },
      privacy: keys?.get(id),
      days: tags.map((tag, d) => ({ ...tag, ...privateDayOf(d, place), terms: termsFor([place], d) })),
    })),
    pools: pools.map(({ id, places }) => ({
      id,
      stepMinutes,
      size: places.length,
      privacy: keys?.get(id) as VppPrivacy | undefined,
      noiseSeed: privacy.mode === 'noisy' && !hasSecrets ? seed : undefined,
      days: tags.map((tag, d) => ({ ...tag, terms: termsFor(places, d) })),
      *membersOn(d, skipped) {
        for (const place of places.slice(skipped))
          yield { ...privateDayOf(d, place), limits: dsoDays[d].game.envelope?.limits[place] };
      },
    })),
    dataCenters: own.flatMap(({ id: host, place, dataCenter }) => {
      if (!dataCenter) return [];
      const { id, coupling } = dataCenter;
      const workload = workloadOf(dataCenter);
      const ownDays = days.map((day, d) => {
        const daily = workloadOf(vppOn(d, place).dataCenter ?? dataCenter);
        return {
          ...tags[d],
          steps: day.grid.buyPrice.length,
          ...(!isDeepStrictEqual(daily, workload) && { workload: daily }),
        };
      });
      return [{ id, host, coupling, stepMinutes, workload, days: ownDays }];
    }),
    seats: parties
      .filter(({ vpp }) => vpp.external)
      .map(({ place, vpp: { id } }) => {
        const dealt = keys?.get(id);
        return {
          id,
          stepMinutes,
          days: days.map(({ date }, d) => ({ date, terms: termsFor([place], d) })),
          privacy: dealt && { publicKey: dealt.publicKey, salt: dealt.salt, peers: dealt.peers },
        };
      }),
  };
}

/**
 * Deals VPPs to hosts in turn, those with a data center first, because they take longest to solve. A fixed shuffle
 * keeps a pattern in the scenario's order from loading one host more than another.
 */
export function shareAmongHosts<T extends object>(parties: readonly T[], hosts: number): T[][] {
  const isSlow = (party: T): number => Number('dataCenter' in party && party.dataCenter !== undefined);
  const mixed = parties.length > hosts ? shuffled(parties, randomStream('hosts')) : parties;
  const ordered = mixed.toSorted((a, b) => isSlow(b) - isSlow(a));
  const count = Math.min(hosts, parties.length);
  return Array.from({ length: count }, (_, host) => ordered.filter((_party, i) => i % count === host));
}
