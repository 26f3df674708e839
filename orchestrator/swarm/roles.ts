import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { deriveSeed, randomStream, shuffled } from '../../agents/common/random.js';
import type { DataCenterRole } from '../../agents/data-center/config.js';
import type { DsoConfig } from '../../agents/dso/config.js';
import { formOf } from '../../agents/dso/forms/list.js';
import { ratesOn, sheetAt } from '../../agents/dso/forms/sheet/rates.js';
import type { Sheet } from '../../agents/dso/forms/sheet/schema.js';
import type { Game } from '../../agents/dso/game.js';
import { blindEnvelope, type Envelope } from '../../agents/dso/network/envelope.js';
import type { DealtVppRole } from '../../agents/vpp/config.js';
import type { VppPrivacy } from '../../agents/vpp/privacy/config.js';
import type { DealtPlant } from '../../agents/vpp/spec.js';
import type { Terms } from '../../agents/vpp/terms/terms.js';
import type { NoisePlan } from '../../protocol/privacy.js';
import { type Tariff, tariffOf } from '../../protocol/tariff.js';
import { refuseFaults } from '../input/files/explain.js';
import { identityOf } from '../input/scenario/identity.js';
import {
  networkOf,
  type OwnVpp,
  ownVpps,
  plantOf,
  pricesOf,
  type Scenario,
  workloadOf,
} from '../input/scenario/schema.js';
import { windowsOn } from '../input/scenario/windows.js';
import { planNoise } from './accounting.js';
import { dealKeys } from './keys.js';
import { carriesOver, furtherRatesOf, type Plan, planFaults, provesExcess } from './plan.js';
import { termsOf } from './terms.js';

/** The journal and the results of a larger fleet are a summary, unless more is asked for. */
export const MOST_IN_FULL = 1000;

/** What an external VPP is told of the game. */
export interface SeatRole {
  id: string;
  stepMinutes: number;
  days: { date?: string; terms: Terms }[];
  privacy?: Pick<VppPrivacy, 'publicKey' | 'salt' | 'peers'>;
}

/** Each party's own part of a plan. */
export interface Roles {
  dso: Pick<DsoConfig, 'days'>;
  vpps: DealtVppRole[];
  dataCenters: (DataCenterRole & { host: string })[];
  /** The VPPs that other people's programs serve. */
  seats: SeatRole[];
}

function gamePrivacyOf(plan: Plan): Game['privacy'] {
  const { days, hasSecrets = false } = plan;
  const { mode, epsilon, delta, clip } = days[0].privacy;
  if (mode !== 'noisy') return { mode };
  return {
    mode,
    epsilon,
    delta,
    clip,
    noise: plan.noise ?? planNoise(plan),
    isNoiseSecret: hasSecrets,
  };
}

/** The day's windows, its baseline and the tariff to evaluate, where sheets decide them. */
function sheetPartOf(
  day: Scenario,
  plan: Plan,
): Pick<Game, 'windows' | 'baseline' | 'searchTo' | 'evaluate'> {
  const { grid, dso } = day;
  const { evaluate, searchTo } = plan;
  const given = evaluate === 'sheet' ? undefined : evaluate;
  const sheet = given ? undefined : dso.sheet;
  const metered = Object.fromEntries(furtherRatesOf(plan).map((rate) => [rate, 0]));
  if (!sheet && !dso.baseline && Object.keys(metered).length === 0) return { evaluate: given };
  const tariffBy = (own: Sheet, windIncentive: number): Tariff =>
    tariffOf({ ...ratesOn(own, grid, windowsOn(own, day)), windIncentive });
  return {
    windows: sheet && windowsOn(sheet, day),
    baseline: tariffOf({ ...metered, ...tariffBy(dso.baseline ?? {}, 0) }),
    searchTo,
    evaluate: sheet && evaluate ? tariffBy(sheetAt(sheet), dso.windIncentive) : given,
  };
}

/** A plain hash would let the DSO test its guesses of the private data. Days that depend on each other hash each other. */
function fingerprintsOf({ days, evaluate, searchTo, hasSecrets }: Plan, noise?: NoisePlan): string[] {
  const isOneGame = carriesOver({ days }) || (!evaluate && formOf(days[0].dso).isStanding && days.length > 1);
  const period = isOneGame
    ? [
        deriveSeed(
          days.map((day) => deriveSeed(identityOf(day))),
          searchTo,
        ),
      ]
    : [];
  return days.map((day) =>
    deriveSeed(hasSecrets ? randomUUID() : [identityOf(day), evaluate, noise, ...period]).slice(0, 32),
  );
}

function gameOf(scenario: Scenario, privacy: Game['privacy'], plan: Plan, agreed?: Envelope): Game {
  const { name, currency, stepMinutes, seed, date, timeZone, grid, dso, uncertainty } = scenario;
  const vpps = scenario.vpps.map(({ id }) => id);
  const network = networkOf(scenario);
  const { detail = vpps.length > MOST_IN_FULL ? 'summary' : 'full' } = plan;
  return {
    scenario: name,
    currency,
    stepMinutes,
    seed,
    date,
    timeZone,
    grid: pricesOf(scenario),
    gridCarbon: grid.carbon,
    dso,
    uncertainty,
    privacy,
    vpps,
    network,
    envelope:
      network?.control === 'limits' && privacy.mode !== 'open'
        ? (agreed ?? blindEnvelope(network))
        : undefined,
    provesExcess: dso.objective === 'cooperative' ? provesExcess(plan) : undefined,
    detail: detail === 'summary' ? detail : undefined,
    carryOver: carriesOver(plan) || undefined,
    ...sheetPartOf(scenario, plan),
  };
}

/** A local run plays its own VPPs itself and has no key files, so it deals them keys whatever the scenario says. */
function ownKeysOf({ days, hasSecrets }: Plan): Map<string, string> {
  return new Map(
    days[0].vpps.flatMap(({ id, external, publicKey }) =>
      publicKey && (external || hasSecrets) ? [[id, publicKey]] : [],
    ),
  );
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
  const { days, isBacktest, hasSecrets } = plan;
  const [{ stepMinutes, seed, vpps }] = days;
  refuseFaults(days[0].name, [...planFaults(plan)]);
  const privacy = gamePrivacyOf(plan);
  const noise = privacy.mode === 'noisy' ? privacy.noise : undefined;
  const keys =
    privacy.mode === 'open'
      ? undefined
      : dealKeys(
          vpps.map(({ id }) => id),
          noise,
          hasSecrets ? undefined : seed,
          ownKeysOf(plan),
        );
  const tags = fingerprintsOf(plan, noise).map((fingerprint, d) => ({
    fingerprint,
    folder: isBacktest ? days[d].date : undefined,
  }));
  const fleets = days.map(ownVpps);
  const games = days.map((day, d) => gameOf(day, privacy, plan, plan.envelopes?.[d]));
  const common = games.map(termsOf);
  const places = new Map(vpps.map(({ id }, place) => [id, place]));
  const termsFor = (id: string, d: number): Terms => {
    const feeder = games[d].envelope?.limits[places.get(id) ?? 0];
    return feeder ? { ...common[d], feeder } : common[d];
  };
  const external = vpps.filter((vpp) => vpp.external).map(({ id }) => id);
  return {
    dso: { days: games.map((game, d) => ({ ...tags[d], game })) },
    vpps: fleets[0].map(({ id, dataCenter }, i) => ({
      id,
      stepMinutes,
      dataCenter: dataCenter && {
        id: dataCenter.id,
        coupling: dataCenter.coupling,
        billing: dataCenter.billing,
      },
      privacy: keys?.get(id),
      days: fleets.map((fleet, d) => ({
        ...tags[d],
        plant: dealtPlantOf(fleet[i], days[d]),
        windSeed: windSeedOf(days[d], fleet[i]),
        terms: termsFor(id, d),
      })),
    })),
    dataCenters: fleets[0].flatMap(({ id: host, dataCenter }, i) => {
      if (!dataCenter) return [];
      const { id, coupling } = dataCenter;
      const workload = workloadOf(dataCenter);
      const ownDays = days.map((day, d) => {
        const own = workloadOf(fleets[d][i].dataCenter ?? dataCenter);
        return {
          ...tags[d],
          steps: day.grid.buyPrice.length,
          ...(!isDeepStrictEqual(own, workload) && { workload: own }),
        };
      });
      return [{ id, host, coupling, stepMinutes, workload, days: ownDays }];
    }),
    seats: external.map((id) => {
      const dealt = keys?.get(id);
      return {
        id,
        stepMinutes,
        days: days.map(({ date }, d) => ({ date, terms: termsFor(id, d) })),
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
