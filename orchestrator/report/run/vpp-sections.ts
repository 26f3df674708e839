import { sum } from '../../../agents/common/numbers.js';
import { formatAmount } from '../../results/amounts.js';
import type { Block, Chart, Section } from '../page.js';
import type { Day } from './day.js';
import { histogram } from './market-charts.js';
import { fleetOf, type Subject, vppCharts } from './vpp-charts.js';

/** More VPPs than this are shown one at a time. */
const MOST_SIDE_BY_SIDE = 4;
/** Keeps the page small enough for a phone; the tables hold every VPP. */
const MOST_CHOICES = 2000;

function describe({ result, focusName }: Day, { focus, baseline }: Subject): string {
  if (focus.cost === undefined)
    return 'Its private file is not here, so only the trades that the DSO received are shown.';
  const money = (amount: number): string => `${formatAmount(amount)} ${result.currency}`;
  const compare = (now: number, before?: number): string =>
    `${money(now)} under the ${focusName} tariff` +
    (before === undefined ? '.' : `, and ${money(before)} at the baseline.`);
  const imbalances =
    focus.imbalanceCost === undefined
      ? ''
      : ` Imbalances add a mean of ${compare(focus.imbalanceCost, baseline?.imbalanceCost)}`;
  return `The day costs it ${compare(focus.cost, baseline?.cost)}${imbalances}`;
}

function distributions({ result }: Day, subjects: readonly Subject[]): Chart[] {
  const changes = subjects.flatMap(({ focus, baseline }) =>
    focus.cost === undefined || baseline?.cost === undefined ? [] : [focus.cost - baseline.cost],
  );
  const energies = subjects.map(({ focus }) => (sum(focus.trade ?? []) * result.stepMinutes) / 60);
  return [
    histogram('net-purchases', "Each VPP's net purchase over the day", 'MWh', energies),
    ...(changes.length > 0
      ? [histogram('cost-changes', "Each VPP's change in cost", result.currency, changes)]
      : []),
  ];
}

export function vppSections(day: Day): Section[] {
  const profiles = new Map(day.result.profiles.map((profile) => [profile.id, profile]));
  const subjects = day.focus.vpps
    .map((focus, i): Subject => ({
      key: `vpp-${focus.id}`,
      label: focus.id,
      profile: profiles.get(focus.id),
      focus,
      baseline: day.baseline?.vpps[i],
      limits: day.result.network?.limits?.[i],
      unlimited: day.result.unlimited?.vpps[i].trade,
    }))
    .filter(({ focus }) => focus.trade);
  if (subjects.length <= MOST_SIDE_BY_SIDE) {
    return subjects.map((subject) => ({
      heading: `VPP ${subject.label}`,
      blocks: [{ text: describe(day, subject) }, { charts: vppCharts(day, subject) }],
    }));
  }
  const fleet = profiles.size === day.focus.vpps.length ? vppCharts(day, fleetOf(day)) : [];
  const choices = subjects.slice(0, MOST_CHOICES).map((subject) => ({
    label: subject.label,
    text: describe(day, subject),
    charts: vppCharts(day, subject),
  }));
  const omitted: Block[] =
    subjects.length > MOST_CHOICES
      ? [{ text: `The list holds the first ${MOST_CHOICES} VPPs; the CSV tables hold all.` }]
      : [];
  return [
    {
      heading: `The fleet of ${subjects.length} VPPs`,
      blocks: [{ charts: [...distributions(day, subjects), ...fleet] }],
    },
    { heading: 'One VPP', blocks: [...omitted, { pick: 'Show', choices }] },
  ];
}
