import { sum } from '../../../agents/common/numbers.js';
import { formatAmount } from '../../results/amounts.js';
import type { Block, Chart, Section } from '../page.js';
import type { Day } from './day.js';
import { histogram } from './market-charts.js';
import { fleetOf, type Subject, vppCharts } from './vpp-charts.js';

/** More VPPs than this are shown one at a time. */
const MOST_SIDE_BY_SIDE = 4;
/** Keeps the page small enough for a phone; the tables hold every VPP. */
const MOST_CHOICES = 1000;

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

function distributions({ result, focus, baseline }: Day, subjects: readonly Subject[]): Chart[] {
  const changes = focus.vpps.flatMap(({ cost }, i) => {
    const before = baseline?.vpps[i].cost;
    return cost === undefined || before === undefined ? [] : [cost - before];
  });
  const energies = subjects.map(({ focus }) => (sum(focus.trade ?? []) * result.stepMinutes) / 60);
  return [
    ...(result.detail === 'totals'
      ? []
      : [histogram('net-purchases', "Each VPP's net purchase over the day", 'MWh', energies)]),
    ...(changes.length > 0 && !result.sheet
      ? [histogram('cost-changes', "Each VPP's change in cost", result.currency, changes)]
      : []),
  ];
}

/** Each VPP whose trades are known. Of a summary, only the examples have more than trades and costs. */
function subjectsOf({ result, focus: { vpps }, focusName, baseline }: Day): Subject[] {
  const profiles = new Map(result.profiles.map((profile) => [profile.id, profile]));
  const examples = new Map(result.examples?.map((example) => [example.id, example]));
  return vpps.flatMap((focus, i): Subject | [] => {
    const example = examples.get(focus.id);
    if (!(example?.outcomes[focusName] ?? focus).trade) return [];
    return {
      key: `vpp-${focus.id}`,
      label: focus.id,
      profile: example?.profile ?? profiles.get(focus.id),
      focus: example?.outcomes[focusName] ?? focus,
      baseline: example?.outcomes.baseline ?? baseline?.vpps[i],
      limits: result.network?.limits?.[i],
      unlimited: (example?.outcomes.unlimited ?? result.unlimited?.vpps[i])?.trade,
    };
  });
}

export function vppSections(day: Day): Section[] {
  const { fleet, examples, detail } = day.result;
  const subjects = subjectsOf(day);
  if (subjects.length === 0) return [];
  if (subjects.length <= MOST_SIDE_BY_SIDE && !examples) {
    return subjects.map((subject) => ({
      heading: `VPP ${subject.label}`,
      blocks: [{ text: describe(day, subject) }, { charts: vppCharts(day, subject) }],
    }));
  }
  const shown = examples
    ? subjects.filter(({ label }) => examples.some(({ id }) => id === label))
    : subjects.slice(0, MOST_CHOICES);
  const choices = shown.map((subject) => ({
    label: subject.label,
    text: describe(day, subject),
    charts: vppCharts(day, subject),
  }));
  const text = examples
    ? `The list holds ${shown.length} examples, evenly spaced in the scenario's order.`
    : `The list holds the first ${shown.length} VPPs; the CSV tables hold all.`;
  const count = detail === 'totals' ? day.focus.vpps.length : subjects.length;
  const omitted: Block[] = shown.length < count ? [{ text }] : [];
  const totals = fleet ? vppCharts(day, fleetOf(day, fleet)) : [];
  return [
    {
      heading: `The fleet of ${count} VPPs`,
      blocks: [{ charts: [...distributions(day, subjects), ...totals] }],
    },
    ...(shown.length > 0 ? [{ heading: 'One VPP', blocks: [...omitted, { pick: 'Show', choices }] }] : []),
  ];
}
