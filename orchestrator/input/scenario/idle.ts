import { dsoSettingsSchema } from '../../../agents/dso/game.js';
import { listSome } from '../../../protocol/errors.js';
import { privacySettingsSchema } from '../../../protocol/privacy.js';
import { uncertaintySchema } from '../../../protocol/settlement.js';
import { type Idle, idleEquipment, isAllZero } from './idle-equipment.js';
import { heedsIncentive, type Scenario } from './schema.js';

type Vpp = Scenario['vpps'][number];

const DEFAULTS = {
  dso: dsoSettingsSchema.parse({ objective: 'dayAhead', riskAversion: 0 }),
  uncertainty: uncertaintySchema.parse({ correlation: 0, persistence: 0 }),
  privacy: privacySettingsSchema.parse({}),
};

/** Nothing is known of an external VPP's plant. */
const mayHaveWind = (vpp: Vpp): boolean => vpp.external || !isAllZero(vpp.wind);

function* idleInGame(scenario: Scenario): Generator<Idle> {
  const { dso, uncertainty, privacy, network, vpps } = scenario;
  /** A loaded scenario has its defaults filled in, so only another value shows what the user wrote. */
  function* ifSet<Part extends keyof typeof DEFAULTS>(
    part: Part,
    names: (keyof Scenario[Part] & keyof (typeof DEFAULTS)[Part] & string)[],
    reason: string,
  ): Generator<Idle> {
    for (const name of names) {
      const value: unknown = scenario[part][name];
      if (value !== undefined && value !== DEFAULTS[part][name]) yield [`${part}.${name}`, reason];
    }
  }

  if (dso.capitalCost && !dso.capitalCost.fixed && !dso.capitalCost.perVpp)
    yield ['dso.capitalCost', 'nothing is invested. Give it fixed or perVpp'];
  const windy = vpps.filter(mayHaveWind);
  const hasIncentive = dso.windIncentive !== DEFAULTS.dso.windIncentive;
  if (!hasIncentive || !windy.some((vpp) => vpp.external || vpp.dataCenter))
    yield* ifSet('dso', ['windIncentive'], 'no VPP has both wind and a data center');
  else if (!windy.some((vpp) => vpp.external || (vpp.dataCenter && heedsIncentive(vpp.dataCenter))))
    yield* ifSet(
      'dso',
      ['windIncentive'],
      'under billing once, it steers only data centers with coupling incentive',
    );
  if (dso.rounds === 1)
    yield* ifSet('dso', ['method'], "the only round plays the grid's prices. Raise dso.rounds");
  if (windy.length === 0 || uncertainty.windError === 0) {
    const reason = windy.length === 0 ? 'no VPP has wind' : 'uncertainty.windError is 0';
    if (windy.length === 0) yield* ifSet('uncertainty', ['windError'], reason);
    yield* ifSet('uncertainty', ['correlation', 'persistence'], reason);
    yield* ifSet('dso', ['riskAversion'], reason);
    // Noise is settled like an imbalance.
    if (privacy.mode !== 'noisy') {
      const factors = ['shortageFactor', 'surplusFactor', 'gridShortageFactor', 'gridSurplusFactor'] as const;
      yield* ifSet('uncertainty', ['samples', ...factors], reason);
    }
  } else if (windy.length === 1) {
    yield* ifSet('uncertainty', ['correlation'], 'only one VPP has wind, so it merely draws other samples');
  }
  if (privacy.mode !== 'noisy')
    yield* ifSet(
      'privacy',
      ['epsilon', 'delta', 'clip'],
      `${privacy.mode} mode adds no noise. Use --privacy noisy`,
    );
  if (
    network?.loadScale.some((scale) => scale !== 1) &&
    network.feeder.buses.every(({ load }) => isAllZero(load))
  )
    yield ['network.loadScale', "the network's file has no loads"];
}

function* idleInVpp(
  vpp: Vpp,
  { grid, network, privacy, uncertainty, stepMinutes }: Scenario,
): Generator<Idle> {
  if (vpp.bus !== undefined && !network) yield ['bus', 'the scenario has no network'];
  if (vpp.publicKey !== undefined && privacy.mode === 'open')
    yield ['publicKey', 'open mode masks nothing. Use --privacy secure-sum'];
  if (vpp.external) return;
  if (vpp.seed !== undefined && (!mayHaveWind(vpp) || uncertainty.windError === 0))
    yield ['seed', 'there are no wind errors to draw'];
  if (vpp.markup && grid.buyPrice.every((price, t) => price === grid.sellPrice[t]))
    yield ['markup', "it is a share of the spread between the grid's prices, which are equal"];
  yield* idleEquipment(vpp, stepMinutes / 60);
}

interface Finding {
  setting: string;
  reason: string;
  vpp?: string;
}

/** By each setting's full path. */
function findingsOf(day: Scenario): Map<string, Finding> {
  const findings = new Map<string, Finding>();
  for (const [setting, reason] of idleInGame(day)) findings.set(setting, { setting, reason });
  for (const vpp of day.vpps) {
    for (const [setting, reason] of idleInVpp(vpp, day))
      findings.set(`vpps.${vpp.id}.${setting}`, { setting, reason, vpp: vpp.id });
  }
  return findings;
}

/** The settings that can have no effect on any of the days, with one warning for a setting however many VPPs have it. */
export function idleWarnings([first, ...others]: readonly Scenario[]): string[] {
  let findings = [...findingsOf(first)];
  for (const day of others) {
    if (findings.length === 0) break;
    const own = findingsOf(day);
    findings = findings.filter(([path]) => own.has(path));
  }
  const groups = new Map<string, { reason: string; settings: Set<string>; vpps: Set<string> }>();
  for (const [, { setting, reason, vpp }] of findings) {
    // A data center's tasks count as one setting.
    const key = `${setting.replace(/\[\d+]/, '')}: ${reason}`;
    const group = groups.get(key) ?? { reason, settings: new Set(), vpps: new Set() };
    groups.set(key, group);
    group.settings.add(setting);
    if (vpp) group.vpps.add(vpp);
  }
  return [...groups.values()].map(({ reason, settings, vpps }) => {
    const [setting] = settings;
    const name = settings.size > 1 ? setting.replace(/\[\d+]/, '[…]') : setting;
    return `warning: ${name} has no effect${vpps.size > 0 ? ` in ${listSome([...vpps])}` : ''}: ${reason}`;
  });
}
