import { times } from '../../../agents/common/numbers.js';
import { OBJECTIVES } from '../../../agents/dso/objectives/list.js';
import type { Prices } from '../../../protocol/values.js';
import type { GameResult, PartialGameResult } from '../../results/result.js';
import { type Chart, seriesOf } from '../page.js';
import { savingShares } from './comparison.js';
import { type Day, negated } from './day.js';

const BINS = 15;

export function tariffChart({
  result,
  focus,
  focusName,
  hours,
  baseline,
  hasBand,
}: {
  result: Pick<GameResult, 'grid' | 'currency'>;
  focus: Prices;
  focusName: string;
  hours: Chart['x'];
  baseline?: Prices;
  /** Without the band, the tariff is drawn beside the baseline's. */
  hasBand: boolean;
}): Chart {
  const { grid, currency } = result;
  const own = [
    ...seriesOf('VPPs pay', 'step', 'vermilion', focus.buyPrice),
    ...seriesOf('VPPs are paid', 'step', 'blue', focus.sellPrice),
  ];
  return {
    id: 'tariff',
    title: `The ${focusName} tariff${hasBand ? " in the grid's band" : ''}`,
    x: hours,
    y: { name: `${currency}/MWh` },
    series: hasBand
      ? [
          { name: "Grid's band", style: 'band', color: 'grey', low: grid.sellPrice, high: grid.buyPrice },
          ...own,
          ...seriesOf('Grid buy price', 'dashed', 'grey', grid.buyPrice),
          ...seriesOf('Grid sell price', 'dashed', 'grey', grid.sellPrice),
        ]
      : [
          ...own,
          ...seriesOf('VPPs pay, baseline', 'dashed', 'black', baseline?.buyPrice),
          ...seriesOf('VPPs are paid, baseline', 'dashed', 'grey', baseline?.sellPrice),
        ],
  };
}

export function totalTradeChart({ focus, focusName, baseline, hours }: Day): Chart {
  return {
    id: 'trades',
    title: 'Total purchases and sales',
    x: hours,
    y: { name: 'MW (sales below zero)' },
    series: [
      ...seriesOf(`Purchases, ${focusName}`, 'stacked', 'orange', focus.purchases),
      ...seriesOf(`Sales, ${focusName}`, 'stacked', 'sky', negated(focus.sales)),
      ...seriesOf('Purchases, baseline', 'dashed', 'black', baseline?.purchases),
      ...seriesOf('Sales, baseline', 'dashed', 'blue', negated(baseline?.sales)),
    ],
  };
}

export function histogram(id: string, title: string, name: string, values: readonly number[]): Chart {
  const least = values.reduce((a, b) => Math.min(a, b));
  const width = (values.reduce((a, b) => Math.max(a, b)) - least) / BINS;
  const counts = times(width > 0 ? BINS : 1, () => 0);
  for (const value of values)
    counts[width > 0 ? Math.min(BINS - 1, Math.floor((value - least) / width)) : 0]++;
  const labels = counts.map((_, bin) => String(Number((least + (bin + 0.5) * width).toPrecision(3))));
  return {
    id,
    title,
    x: { name, labels },
    y: { name: 'VPPs' },
    series: seriesOf('VPPs', 'stacked', 'blue', counts),
  };
}

export function progressChart({
  objective,
  objectiveHistory: values,
  baseline,
  currency,
}: PartialGameResult): Chart {
  let best: number | null = null;
  const bestSoFar = values.map((value) => (best = value === null ? best : Math.max(best ?? value, value)));
  return {
    id: 'progress',
    title: `${OBJECTIVES[objective].labels.value} by round`,
    x: { name: 'Round', labels: values.map((_, i) => String(i + 1)) },
    y: { name: currency },
    series: [
      ...seriesOf('Played', 'dots', 'sky', values),
      ...seriesOf('Best so far', 'step', 'blue', bestSoFar),
      ...seriesOf(
        'Baseline',
        'dashed',
        'black',
        OBJECTIVES[objective].isRevenue ? values.map(() => baseline.dsoRevenue) : undefined,
      ),
    ],
  };
}

export function savingsChart(result: PartialGameResult): Chart {
  const shares = savingShares(result);
  const amounts = shares.map(([, amount]) => amount);
  return {
    id: 'savings',
    title: 'Gain over the baseline, day ahead',
    x: { name: '', labels: shares.map(([party]) => party), labelEvery: 1 },
    y: { name: result.currency },
    series: seriesOf('Gain', 'bars', 'blue', amounts),
  };
}

export function revenueBoxChart({ uncertainty, currency }: GameResult): Chart {
  const risks = [uncertainty.baseline, uncertainty.optimized];
  const boxes = risks.map(({ revenues, quartiles }) => [
    Math.min(...revenues),
    ...quartiles,
    Math.max(...revenues),
  ]);
  return {
    id: 'revenue-distribution',
    title: 'DSO revenue under uncertain wind',
    x: { name: '', labels: ['Baseline', 'Optimized'] },
    y: { name: currency },
    series: [
      { name: 'Range and quartiles', style: 'boxes', color: 'blue', boxes },
      ...seriesOf(
        'Mean',
        'dots',
        'vermilion',
        risks.map(({ mean }) => mean),
      ),
      ...seriesOf(
        'Day ahead',
        'dots',
        'black',
        risks.map(({ dayAhead }) => dayAhead),
      ),
    ],
  };
}

export function imbalanceChart({ hours }: Day, { fleet, uncertainty }: GameResult): Chart {
  return {
    id: 'wind-imbalance',
    title: fleet ? 'Wind and net imbalance in the first sample' : 'Net imbalance in the first sample',
    x: hours,
    y: { name: 'MW (shortage above zero)' },
    series: [
      ...seriesOf('Net imbalance', 'stacked', 'orange', uncertainty.optimized.netImbalance),
      ...seriesOf('Forecast', 'dashed', 'black', fleet?.profile.windForecast),
      ...seriesOf('Actual wind', 'step', 'green', fleet?.profile.actualWind),
    ],
  };
}
