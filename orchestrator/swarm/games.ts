// The DSO's part of a plan.
import { randomUUID } from 'node:crypto';
import { deriveSeed, deriveSeedInPieces } from '../../agents/common/random.js';
import type { DsoConfig } from '../../agents/dso/config.js';
import { formOf } from '../../agents/dso/forms/list.js';
import { ratesOn, sheetAt } from '../../agents/dso/forms/sheet/rates.js';
import type { Sheet } from '../../agents/dso/forms/sheet/schema.js';
import type { Game } from '../../agents/dso/game.js';
import { blindEnvelope, type Envelope } from '../../agents/dso/network/envelope.js';
import type { NoisePlan } from '../../protocol/privacy.js';
import { type Tariff, tariffOf } from '../../protocol/tariff.js';
import { identityOf } from '../input/scenario/identity.js';
import { networkOf, pricesOf, type Scenario } from '../input/scenario/schema.js';
import { windowsOn } from '../input/scenario/windows.js';
import { planNoise } from './accounting.js';
import { carriesOver, detailOf, furtherRatesOf, type Plan, provesExcess } from './plan.js';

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
          days.map((day) => deriveSeedInPieces(identityOf(day), 1)),
          searchTo,
        ),
      ]
    : [];
  return days.map((day) =>
    deriveSeedInPieces(hasSecrets ? randomUUID() : [identityOf(day), evaluate, noise, ...period], 2).slice(
      0,
      32,
    ),
  );
}

function gameOf(
  scenario: Scenario,
  privacy: Game['privacy'],
  plan: Plan,
  vpps: string[],
  agreed?: Envelope,
): Game {
  const { name, currency, stepMinutes, seed, date, timeZone, grid, dso, uncertainty } = scenario;
  const network = networkOf(scenario);
  const detail = detailOf(plan);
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
    detail: detail === 'full' ? undefined : detail,
    carryOver: carriesOver(plan) || undefined,
    ...sheetPartOf(scenario, plan),
  };
}

export function dsoDaysOf(plan: Plan, vpps: string[]): DsoConfig['days'] {
  const { days, isBacktest, envelopes } = plan;
  const privacy = gamePrivacyOf(plan);
  return fingerprintsOf(plan, privacy.mode === 'noisy' ? privacy.noise : undefined).map((fingerprint, d) => ({
    fingerprint,
    folder: isBacktest ? days[d].date : undefined,
    game: gameOf(days[d], privacy, plan, vpps, envelopes?.[d]),
  }));
}
