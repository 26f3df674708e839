import { labelOf, type Sweep } from '../analysis/sweep.js';
import { type Least, type Sizing, sizingsOf } from '../analysis/sweep-sizes.js';
import { formatAmount, formatAmounts } from '../results/amounts.js';

const MOST_LEASTS = 20;
const MOST_TRIALS = 50;

function describeLeast(
  { paths, currency }: Sweep,
  id: string,
  { outcome, values, total, ends }: Least,
): string {
  const beyond = ends.some(({ value }) => value !== 0) ? ', so a better value may lie beyond it' : '';
  return (
    `Under the ${outcome} tariff, the total of ${id} with capital is least at ${labelOf(paths, { values })}: ${formatAmount(total)} ${currency}.` +
    (ends.length > 0
      ? ` That is at the end of the range of ${ends.map(({ path }) => path).join(' and ')}${beyond}.`
      : '')
  );
}

function trialsTable({ paths, currency }: Sweep, { id, trials }: Sizing): string[][] {
  return [
    [
      paths.join(', '),
      `Capital of ${id}, ${currency}`,
      'Baseline cost',
      'with capital',
      'Optimized cost',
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
