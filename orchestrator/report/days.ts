import { afterOf } from '../results/figures.js';
import { REPORT_FILE } from '../results/folder.js';
import type { AnyPeriod } from '../results/period.js';
import type { Aim } from './answer.js';
import { comparisonTable, FIGURE_LABELS } from './comparison.js';

/** A period's days by one figure, each linked to its own page. Without a figure, or if it is unknown, only the dates. */
export function daysBlock(
  { days }: AnyPeriod,
  aim: Aim | undefined,
  headings: [string, string],
): { table: string[][]; links: string[] } {
  const links = days.map(({ date }) => `${date}/${REPORT_FILE}`);
  if (!aim || days.some(({ baseline }) => baseline[aim.key] === undefined))
    return { table: [['Day'], ...days.map(({ date }) => [date])], links };
  const { key, unit } = aim;
  const table = comparisonTable(
    [key === 'peak' ? FIGURE_LABELS[key] : `${FIGURE_LABELS[key]}, ${unit}`, ...headings],
    days.map((day) => [day.date, [day.baseline[key], afterOf(day)[key]]]),
  );
  return { table, links };
}
