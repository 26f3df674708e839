import { type ObjectiveName, OBJECTIVES } from '../../agents/dso/objectives/list.js';
import { formatAmount, formatAmounts, formatChange } from '../results/amounts.js';
import { isTelling } from '../results/outcome.js';
import type { PartialGameResult } from '../results/result.js';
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

/** In percent of the baseline, or in money where that is zero. */
function changeOf(baseline: number, change: number, currency: string): string {
  return formatChange(baseline, baseline + change) || `${formatAmount(change)} ${currency}`;
}

const MOSTLY_NOISE = 'mostly noise';

/** The texts of the baseline, the optimized revenue, the change and its interval: day ahead, and after settlement. */
function columnsOf({ currency, dayAhead, settled, standardError, confidenceInterval }: Headline): string[][] {
  const plain = ([before, after]: number[]): string[] => [
    ...formatAmounts([before, after]),
    changeOf(before, after - before, currency),
  ];
  if (settled) {
    const interval = confidenceInterval?.map((end) => changeOf(settled[0], end, currency)).join(' to ');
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
  return columnsOf(headline).map(([before, after, value, interval], k) => ({
    label: `DSO revenue, ${k === 0 ? 'day ahead' : 'settled'}`,
    value,
    note: /\d/.test(before + after)
      ? `${before} to ${after} ${headline.currency}${interval && `; 95% confidence: ${interval}`}`
      : '',
  }));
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
