import type { OutcomeName } from '../../protocol/values.js';
import { formatAmounts, formatChange } from '../results/amounts.js';
import type { Figures } from '../results/figures.js';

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

export const FIGURE_LABELS: Record<keyof Figures, string> = {
  dsoRevenue: 'DSO revenue',
  meanRevenue: 'Mean revenue under uncertain wind',
  vppCost: 'Cost of all VPPs',
  windUsed: 'Wind used, MWh',
  windCurtailed: 'Wind curtailed, MWh',
  systemCost: 'System cost',
  violatedSteps: "Steps beyond the feeder's limits",
  emissions: 'Emissions, t',
  lossCost: 'Cost of the losses that VPPs add',
  peak: 'Peak of the net exchange, MW',
};

export const OUTCOME_TITLES: Record<OutcomeName, string> = {
  unlimited: 'No limits',
  baseline: 'Baseline',
  incentiveOnly: 'Incentive only',
  optimized: 'Optimized',
  evaluated: 'Evaluated',
};
