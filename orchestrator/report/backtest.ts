import { square, sum } from '../../agents/common/numbers.js';
import { FIGURES, type Figures } from '../results/figures.js';
import type { AnyPeriod, Period, PeriodDay } from '../results/period.js';
import { type Aim, aimAt, aimOf, counted, restsOn, WHAT_REVENUE_IS } from './answer.js';
import { capitalParagraphs, capitalSections, periodCapital } from './capital.js';
import { comparisonTable, FIGURE_LABELS } from './comparison.js';
import { daysBlock } from './days.js';
import { type Headline, headlineCards, headlineSentence, headlineTable, lossNotes } from './headline.js';
import { type Answer, type Chart, type Page, seriesOf } from './page.js';
import { sheetPeriodPage, summarizeSheet } from './sheet/page.js';
import { viewOfPeriod } from './sheet/view.js';
import { alignColumns, printable } from './terminal.js';

const DAILY_ASKING =
  'The gain rests on asking the VPPs for their answers to many tariffs every day; a tariff that is fixed in advance may keep little of it.';

function errorOver(days: readonly PeriodDay[]): number {
  return Math.sqrt(sum(days.map(({ standardError = 0 }) => square(standardError))));
}

function periodHeadline({
  objective,
  currency,
  totals: { baseline, optimized },
  confidenceInterval,
  days,
}: Period): Headline {
  const means = [baseline.meanRevenue, optimized.meanRevenue];
  return {
    objective,
    currency,
    dayAhead: [baseline.dsoRevenue, optimized.dsoRevenue],
    settled: means[0] === undefined || means[1] === undefined ? undefined : [means[0], means[1]],
    standardError: errorOver(days),
    confidenceInterval,
  };
}

function totalsTable({ totals, currency, days }: Period): string[][] {
  return comparisonTable(
    [`Totals of ${days.length} days, ${currency}`, 'Baseline', 'Optimized'],
    FIGURES.map((key) => [FIGURE_LABELS[key], [totals.baseline[key], totals.optimized[key]]]),
  );
}

function periodAnswer(period: Period): Answer {
  const { totals, days, carryOver, confidenceInterval } = period;
  const rounds = Math.max(...days.map((day) => day.rounds));
  return {
    sentence: headlineSentence(
      `Over ${counted(days.length, 'day')}, a tariff searched anew each day`,
      periodHeadline(period),
      [totals.baseline, totals.optimized],
    ),
    basis: [
      restsOn(
        carryOver ? 'these days, with states that cross midnight' : 'these days, each a game of its own',
        "the spread between the grid's prices",
        `one search a day of up to ${counted(rounds, 'round')}`,
      ),
      DAILY_ASKING,
      confidenceInterval &&
        "The 95% interval covers only the wind's samples: not other days, other prices or another seed's search.",
    ]
      .filter(Boolean)
      .join(' '),
  };
}

const daysOf = (period: Period, aim?: Aim): ReturnType<typeof daysBlock> =>
  daysBlock(period, aim, ['Baseline', 'Optimized']);

export function summarizePeriod(period: AnyPeriod): string {
  if (period.sheet || !period.objective)
    return summarizeSheet(viewOfPeriod(period), capitalParagraphs(periodCapital(period)));
  const { scenario, from, to, objective, notes } = period;
  const headline = periodHeadline(period);
  const { sentence, basis } = periodAnswer(period);
  const days = daysOf(period, aimAt('dsoRevenue', period.currency));
  const parts = [
    sentence,
    alignColumns(headlineTable(headline)),
    ...lossNotes(headline),
    basis,
    ...(headline.settled ? [days.table, totalsTable(period)].map(alignColumns) : []),
    ...capitalParagraphs(periodCapital(period)),
  ];
  return printable(
    [`${scenario}, ${from} to ${to}, for the objective ${objective}`, ...parts, ...notes].join('\n\n'),
  );
}

function charts({ days, currency, totals }: Period): Chart[] {
  const x = { name: 'Day', labels: days.map(({ date }) => date) };
  const compare = (id: string, key: keyof Figures, title: string, unit: string): Chart[] => {
    const of = (name: 'baseline' | 'optimized'): number[] => days.map((day) => day[name][key] ?? 0);
    const series = [
      ...seriesOf('Baseline', 'bars', 'grey', of('baseline')),
      ...seriesOf('Optimized', 'bars', 'blue', of('optimized')),
    ];
    return totals.baseline[key] === undefined ? [] : [{ id, title, x, y: { name: unit }, series }];
  };
  const runningGain = (key: 'dsoRevenue' | 'meanRevenue'): number[] => {
    let gain = 0;
    return days.map(({ baseline, optimized }) => (gain += (optimized[key] ?? 0) - (baseline[key] ?? 0)));
  };
  const gains = [
    ...seriesOf('Day ahead', 'line', 'blue', runningGain('dsoRevenue')),
    ...seriesOf('Mean under uncertain wind', 'line', 'vermilion', runningGain('meanRevenue')),
  ];
  return [
    ...compare('revenue', 'dsoRevenue', 'DSO revenue by day', currency),
    { id: 'gain', title: 'Gain over the baseline, added up', x, y: { name: currency }, series: gains },
    ...compare('costs', 'vppCost', 'Cost of all VPPs by day', currency),
    ...compare('curtailment', 'windCurtailed', 'Wind curtailed by day', 'MWh'),
  ];
}

export function periodPage(period: AnyPeriod): Page {
  if (period.sheet || !period.objective) return sheetPeriodPage(period);
  const headline = periodHeadline(period);
  const losses = lossNotes(headline).map((text) => ({ text }));
  const texts = [WHAT_REVENUE_IS, ...period.notes].map((text) => ({ text }));
  // The DSO's estimates of single days are too noisy to list.
  const [totals, daily] = headline.settled
    ? [
        [{ table: totalsTable(period) }],
        [{ charts: charts(period) }, daysOf(period, aimOf(period.objective, period.currency))],
      ]
    : [[], [daysOf(period)]];
  return {
    title: period.scenario,
    subtitle: `Backtest from ${period.from} to ${period.to} · objective ${period.objective}`,
    answer: periodAnswer(period),
    sections: [
      {
        heading: 'The figures',
        blocks: [{ cards: headlineCards(headline) }, ...losses, ...totals, ...texts],
      },
      ...capitalSections(periodCapital(period)),
      { heading: 'Day by day', blocks: daily },
    ],
  };
}
