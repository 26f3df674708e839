import { type ObjectiveName, OBJECTIVES } from '../../agents/dso/objectives/list.js';
import { changesSign, formatAmount, formatAmounts, formatChange } from '../results/amounts.js';
import type { Figures } from '../results/figures.js';
import { isTelling } from '../results/outcome.js';
import type { PartialGameResult } from '../results/result.js';
import { aimOf, answerFor } from './answer.js';
import type { Card } from './page.js';

/** The DSO's revenue at the baseline and under the chosen tariff, of one day or of a period. */
export interface Headline {
  objective: ObjectiveName;
  currency: string;
  dayAhead: [baseline: number, optimized: number];
  /** Unknown under noise, without the private files. */
  settled?: [baseline: number, optimized: number];
  /** Of each day-ahead revenue, where it is the DSO's estimate. */
  standardError?: number;
  /** 95%, of the change after settlement. */
  confidenceInterval?: [number, number];
}

export function headlineOf({
  objective,
  currency,
  baseline,
  optimized,
  uncertainty,
}: PartialGameResult): Headline {
  return {
    objective,
    currency,
    dayAhead: [baseline.dsoRevenue, optimized.dsoRevenue],
    settled: uncertainty && [uncertainty.baseline.mean, uncertainty.optimized.mean],
    standardError: optimized.standardError,
    confidenceInterval: uncertainty?.gain.confidenceInterval,
  };
}

/** In percent of the baseline, or all in money where that is zero or one of them changes its sign. */
function changesOf(baseline: number, changes: readonly number[], currency: string): string[] {
  const isInMoney = changes.some((change) => changesSign(baseline, baseline + change));
  return changes.map(
    (change) =>
      (!isInMoney && formatChange(baseline, baseline + change)) ||
      `${change > 0 ? '+' : ''}${formatAmount(change)} ${currency}`,
  );
}

const MOSTLY_NOISE = 'mostly noise';

/** The texts of the baseline, the optimized revenue, the change and its interval: day ahead, and after settlement. */
function columnsOf({ currency, dayAhead, settled, standardError, confidenceInterval }: Headline): string[][] {
  const plain = ([before, after]: number[]): string[] => [
    ...formatAmounts([before, after]),
    ...changesOf(before, [after - before], currency),
  ];
  if (settled) {
    const interval = confidenceInterval && changesOf(settled[0], confidenceInterval, currency).join(' to ');
    return [
      [...plain(dayAhead), ''],
      [...plain(settled), interval ?? 'none from one sample'],
    ];
  }
  const change = dayAhead[1] - dayAhead[0];
  const estimates = dayAhead.map((revenue) =>
    isTelling(revenue, standardError) ? `about ${formatAmount(revenue)}` : MOSTLY_NOISE,
  );
  const estimatedChange = isTelling(change, standardError)
    ? `about ${formatAmount(change)}`
    : change === 0
      ? 'none'
      : MOSTLY_NOISE;
  return [
    [...estimates, estimatedChange, ''],
    ['unknown', 'unknown', 'unknown', ''],
  ];
}

export function headlineTable(headline: Headline): string[][] {
  const columns = columnsOf(headline);
  const rows = ['Baseline', 'Optimized', 'Change', '  95% confidence'].map((label, k) => [
    label,
    ...columns.map((column) => column[k]),
  ]);
  return [
    [`The DSO's revenue, ${headline.currency}`, 'Day ahead', 'After settlement'],
    ...rows.slice(0, headline.settled ? 4 : 3),
  ];
}

export function headlineCards(headline: Headline): Card[] {
  const cards = columnsOf(headline).map(([before, after, value, interval], k) => ({
    label: `DSO revenue, ${k === 0 ? 'day ahead' : 'settled'}`,
    value,
    note: /\d/.test(before + after)
      ? `${after} ${headline.currency}, against ${before} at the baseline${interval && `. 95% confidence, over the wind's samples alone: ${interval}`}`
      : '',
  }));
  return OBJECTIVES[headline.objective].seeks === 'meanRevenue' ? cards.reverse() : cards;
}

/** `figures` are of the baseline and of the chosen tariff. */
export function headlineSentence(subject: string, headline: Headline, figures: [Figures, Figures]): string {
  const { objective, currency, dayAhead, standardError, settled } = headline;
  if (settled) return answerFor(subject, aimOf(objective, currency), ...figures);
  const gain = dayAhead[1] - dayAhead[0];
  return isTelling(gain, standardError) && gain !== 0
    ? `${subject} changes the DSO's day-ahead revenue by about ${formatAmount(gain)} ${currency}, as it estimates from noisy totals.`
    : 'No gain stands clear of the noise in the totals that the DSO received.';
}

/** Says so in words if the chosen tariff loses after settlement. */
export function lossNotes({ objective, currency, settled, confidenceInterval }: Headline): string[] {
  if (!settled) return [];
  const loss = settled[0] - settled[1];
  if (loss <= 1e-9 * Math.abs(settled[0])) return [];
  const doubt = confidenceInterval && confidenceInterval[1] > 0 ? ', which is within the sampling error' : '';
  return [
    `Once the wind is settled, the DSO earns ${formatAmount(loss)} ${currency} less than at the baseline${doubt}. ${OBJECTIVES[objective].labels.lossAdvice}`,
  ];
}
