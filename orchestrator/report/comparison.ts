import type { OutcomeName } from '../../protocol/values.js';
import { formatAmounts, formatChange } from '../results/amounts.js';

export type Line = [label: string, values: (number | undefined)[]];

/** Rows of text. A line with an unknown value is left out. */
export function comparisonTable(headings: string[], lines: Line[]): string[][] {
  const isComparison = headings.length > 2;
  const rows = lines.flatMap(([label, values]) => {
    if (!values.every((value) => value !== undefined)) return [];
    const change = isComparison ? formatChange(values[0], values[values.length - 1]) : '';
    return [[label, ...formatAmounts(values), change]];
  });
  return [[...headings, isComparison ? 'Change' : ''], ...rows];
}

export const OUTCOME_TITLES: Record<OutcomeName, string> = {
  unlimited: 'No limits',
  baseline: 'Baseline',
  incentiveOnly: 'Incentive only',
  optimized: 'Optimized',
  evaluated: 'Evaluated',
};
