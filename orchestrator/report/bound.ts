import type { ObjectiveName } from '../../agents/dso/objectives/list.js';
import type { Bound } from '../analysis/bound/record.js';
import { formatAmount, formatAmounts, formatShare } from '../results/amounts.js';
import type { Section } from './page.js';
import { alignColumns, printable } from './terminal.js';

const MEASURES: Partial<Record<ObjectiveName, string>> = {
  dayAhead: 'DSO revenue',
  settled: 'Mean settled revenue',
  cooperative: 'System cost',
};

/** Values and their gains over the baseline. The system's cost is shown as a cost. */
function boundTable(bound: Bound): string[][] {
  const sign = bound.objective === 'cooperative' ? -1 : 1;
  const lines: [string, number | null | undefined][] = [
    ['Baseline', bound.baseline],
    ['Incentive only', bound.windIncentive > 0 ? bound.incentiveOnly : undefined],
    ['Found by the search', bound.found],
    ['Best known', bound.bestKnown],
    [sign > 0 ? 'Upper bound' : 'Lower bound', bound.upperBound],
  ];
  const known = lines.filter((line): line is [string, number] => typeof line[1] === 'number');
  const amounts = formatAmounts(known.flatMap(([, value]) => [sign * value, value - bound.baseline]));
  return [
    [`Full information, ${bound.currency}`, MEASURES[bound.objective] ?? bound.objective, 'Gain'],
    ...known.map(([label], k) => [label, amounts[2 * k], k > 0 ? amounts[2 * k + 1] : '']),
  ];
}

function cooperativeNotes({ cooperative, currency }: Bound): string[] {
  if (!cooperative) return [];
  const range = new Set(formatAmounts([cooperative.lowerBound, cooperative.systemCost]));
  return [
    `The least system cost, under a planner who knows everything, is ${[...range].join(' to ')} ${currency}.`,
  ];
}

function tieNotes({ tieLoss, currency }: Bound): string[] {
  if (!tieLoss) return [];
  return [
    `The best known value rests on a tie that no nearby price removed. At the same cost to the VPPs, another solver may make it worse by ${formatAmount(tieLoss)} ${currency} or more.`,
  ];
}

/** In full, since a rounded price could land on the tie that it steps off. */
function formatPrices(prices: readonly number[]): string[] {
  return prices.map((price) =>
    price.toLocaleString('en-US', { maximumSignificantDigits: 10, signDisplay: 'negative' }),
  );
}

function boundNotes({ gap, closed, reason, assumptions }: Bound): string[] {
  if (gap === null)
    return [`There is no upper bound: ${reason}. A better tariff than the best known may exist.`];
  const width = `${(100 * gap).toFixed(2)}%`;
  return [
    closed
      ? `The gap is closed to ${width}.`
      : `The gap is still ${width}: the optimum lies between the best known value and the bound.`,
    ...assumptions,
  ];
}

/** What share of the attainable gain the search captured, and how much of that is the wind incentive's. */
export function shareNotes(bound: Bound, found: number): string[] {
  const { baseline, incentiveOnly, upperBound, closed, currency } = bound;
  const best = Math.max(bound.bestKnown, found);
  const shareOver = (from: number, to: number): string | undefined =>
    to - from > 1e-6 * Math.max(Math.abs(from), Math.abs(to))
      ? formatShare((found - from) / (to - from))
      : undefined;
  const share = shareOver(baseline, best);
  const proven = upperBound === null ? undefined : shareOver(baseline, upperBound);
  const notes = [
    share
      ? `The search captured ${share} of the ${closed ? 'attainable' : 'best known'} gain over the baseline` +
        (proven ? `, and at least ${proven} by the upper bound.` : '.')
      : 'No known tariff does better than the baseline, so there is no gain to capture.',
  ];
  if (bound.windIncentive === 0) return notes;
  const ofPrices = shareOver(incentiveOnly, best);
  return [
    ...notes,
    `The wind incentive alone changes the objective by ${formatAmount(incentiveOnly - baseline)} ${currency}; ` +
      (ofPrices
        ? `of what prices add to that, the search captured ${ofPrices}.`
        : 'no known prices add to that.'),
  ];
}

/** A bound for the terminal, beside what a search found, or else with its tariff. */
export function summarizeBound(bound: Bound): string {
  const { found } = bound;
  const notes = [
    ...(found === undefined ? [] : shareNotes(bound, found)),
    ...tieNotes(bound),
    ...boundNotes(bound),
    ...cooperativeNotes(bound),
  ];
  const parts = [alignColumns(boundTable(bound)), notes.join('\n')];
  if (found !== undefined) return printable(parts.join('\n\n'));
  const [buy, sell] = [bound.buyPrice, bound.sellPrice].map(formatPrices);
  const tariff = alignColumns([
    ['Step', 'buyPrice', 'sellPrice'],
    ...buy.map((price, t) => [String(t), price, sell[t]]),
  ]);
  return printable([bound.scenario, tariff, ...parts].join('\n\n'));
}

export function boundSection(bound: Bound): Section {
  return {
    heading: 'How close to the optimum',
    blocks: [
      ...(bound.found === undefined ? [] : [{ text: shareNotes(bound, bound.found).join(' ') }]),
      { table: boundTable(bound) },
      { text: [...tieNotes(bound), ...boundNotes(bound), ...cooperativeNotes(bound)].join(' ') },
    ],
  };
}
