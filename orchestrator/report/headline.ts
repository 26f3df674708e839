import type { ObjectiveName } from '../../agents/dso/game.js';
import { formatAmount, formatAmounts, formatChange } from '../results/amounts.js';
import type { GameResult } from '../results/result.js';
import type { Card } from './page.js';

/** The DSO's revenue at the baseline and under the chosen tariff, of one day or of a period. */
export interface Headline {
  objective: ObjectiveName;
  currency: string;
  dayAhead: [baseline: number, optimized: number];
  settled: [baseline: number, optimized: number];
  /** 95%, of the change after settlement. */
  confidenceInterval?: [number, number];
}

export function headlineOf({ objective, currency, uncertainty }: GameResult): Headline {
  const { baseline, optimized, gain } = uncertainty;
  return {
    objective,
    currency,
    dayAhead: [baseline.dayAhead, optimized.dayAhead],
    settled: [baseline.mean, optimized.mean],
    confidenceInterval: gain.confidenceInterval,
  };
}

/** In percent of the baseline, or in money where that is zero. */
function changeOf(baseline: number, change: number, currency: string): string {
  return formatChange(baseline, baseline + change) || `${formatAmount(change)} ${currency}`;
}

function partsOf({ currency, dayAhead, settled, confidenceInterval }: Headline): {
  changes: string[];
  interval: string;
} {
  return {
    changes: [dayAhead, settled].map(([before, after]) => changeOf(before, after - before, currency)),
    interval:
      confidenceInterval?.map((end) => changeOf(settled[0], end, currency)).join(' to ') ??
      'none from one sample',
  };
}

export function headlineTable(headline: Headline): string[][] {
  const { changes, interval } = partsOf(headline);
  const [dayAhead, settled] = [headline.dayAhead, headline.settled].map(formatAmounts);
  return [
    [`The DSO's revenue, ${headline.currency}`, 'Day ahead', 'After settlement'],
    ['Baseline', dayAhead[0], settled[0]],
    ['Optimized', dayAhead[1], settled[1]],
    ['Change', ...changes],
    ['  95% confidence', '', interval],
  ];
}

export function headlineCards(headline: Headline): Card[] {
  const { changes, interval } = partsOf(headline);
  const course = (revenues: number[]): string =>
    `${formatAmounts(revenues).join(' to ')} ${headline.currency}`;
  return [
    { label: 'DSO revenue, day ahead', value: changes[0], note: course(headline.dayAhead) },
    {
      label: 'DSO revenue, settled',
      value: changes[1],
      note: `${course(headline.settled)}; 95% confidence: ${interval}`,
    },
  ];
}

const ADVICE: Record<ObjectiveName, string> = {
  dayAhead: 'The search saw day-ahead revenue only; --objective settled counts the imbalances too.',
  cooperative: 'This objective gives up revenue on purpose; --objective settled seeks it.',
  settled:
    '--objective settled steered by other samples than these, and also weighs risk and a wind incentive if they are set.',
};

/** Says so in words if the chosen tariff loses after settlement. */
export function lossNotes({ objective, currency, settled, confidenceInterval }: Headline): string[] {
  const loss = settled[0] - settled[1];
  if (loss <= 1e-9 * Math.abs(settled[0])) return [];
  const doubt = confidenceInterval && confidenceInterval[1] > 0 ? ', which is within the sampling error' : '';
  return [
    `Once the wind is settled, the DSO earns ${formatAmount(loss)} ${currency} less than at the baseline${doubt}. ${ADVICE[objective]}`,
  ];
}
