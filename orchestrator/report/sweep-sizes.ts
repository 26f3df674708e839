import { labelOf, playsSheets, type Sweep } from '../analysis/sweep.js';
import { type Least, type Sizing, sizingsOf } from '../analysis/sweep-sizes.js';
import { formatAmount, formatAmounts } from '../results/amounts.js';

const MOST_LEASTS = 20;
const MOST_TRIALS = 50;

export function tariffName(sweep: Sweep, outcome: Least['outcome']): string {
  if (!playsSheets(sweep)) return `the ${outcome} tariff`;
  return outcome === 'baseline' ? "today's sheet" : 'the new sheet';
}

function describeLeast(sweep: Sweep, id: string, least: Least): string {
  const { paths, currency } = sweep;
  const { outcome, total, others, pays, ends } = least;
  const verdict =
    pays === undefined
      ? ''
      : pays
        ? 'the equipment pays for itself on the days played: '
        : 'no equipment that was tried pays for itself on the days played: ';
  const leads = others.map(
    (other, k) =>
      `${formatAmount(other.total - total)} less than at ${labelOf(paths, other)}, ${k === 0 ? 'the next best' : 'which needs the least capital'}`,
  );
  const beyond = ends.some(({ value }) => value !== 0) ? ', so a better value may lie beyond it' : '';
  return [
    `Under ${tariffName(sweep, outcome)}, ${verdict}the total of ${id} with capital is least at ${labelOf(paths, least)}, with ${formatAmount(total)} ${currency}.`,
    leads.length > 0 && `That is ${leads.join(', and ')}.`,
    ends.length > 0 &&
      `It is at the end of the range of ${ends.map(({ path }) => path).join(' and ')}${beyond}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

function trialsTable(sweep: Sweep, { id, trials }: Sizing): string[][] {
  const { paths, currency } = sweep;
  return [
    [
      paths.join(', '),
      `Capital of ${id}, ${currency}`,
      playsSheets(sweep) ? "Cost, today's sheet" : 'Baseline cost',
      'with capital',
      playsSheets(sweep) ? 'Cost, new sheet' : 'Optimized cost',
      'with capital',
    ],
    ...trials
      .slice(0, MOST_TRIALS)
      .map(({ values, capitalCost, baseline, optimized }) => [
        values.join(', '),
        ...formatAmounts([capitalCost, baseline, baseline + capitalCost, optimized, optimized + capitalCost]),
      ]),
  ];
}

/** What each VPP that is sized pays at each point, and where that is least. */
export function sizingParts(sweep: Sweep): ({ text: string } | { table: string[][] })[] {
  return sizingsOf(sweep).flatMap((sizing) => {
    const { id, trials, leasts, hasConditions } = sizing;
    const legend = [
      `These are day-ahead costs of all days that were played, as means over the seeds.`,
      hasConditions && `The least is found apart for each value of the settings that ${id} does not choose.`,
      (trials.length > MOST_TRIALS || leasts.length > MOST_LEASTS) &&
        'Only the first are shown; sweep.csv has all.',
    ];
    return [
      { table: trialsTable(sweep, sizing) },
      { text: legend.filter(Boolean).join(' ') },
      ...leasts.slice(0, MOST_LEASTS).map((least) => ({ text: describeLeast(sweep, id, least) })),
    ];
  });
}

/** The answer of a sweep that sizes one VPP under one set of conditions. */
export function leastTotalOf(sweep: Sweep): string | undefined {
  const [sizing, ...others] = sizingsOf(sweep);
  const least = sizing?.leasts.find(({ outcome }) => outcome === 'optimized');
  return least && others.length === 0 && !sizing.hasConditions
    ? describeLeast(sweep, sizing.id, least)
    : undefined;
}
