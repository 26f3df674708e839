import type { Sheet } from '../../../agents/dso/forms/sheet/schema.js';
import { isUnseen } from '../../../agents/dso/game.js';
import { afterOf, type Figures } from '../../results/figures.js';
import { type AnyPeriod, periodOfDay } from '../../results/period.js';
import type { Result } from '../../results/result.js';
import type { Pair, SheetFigures } from '../../results/sheet-period.js';

/** Days whose figures are shown together. */
export interface Stretch extends Pair<Figures>, SheetFigures {
  /** As in "the 2 unseen days". */
  name: string;
  dates: string;
}

/** What the pages and summaries of a sheet show, of a period or of one day. */
export interface SheetView {
  period: AnyPeriod;
  sheets: Pair<Sheet>;
  /** The first leads: the unseen days, if there are any. */
  stretches: Stretch[];
  whole: Stretch;
  /** Of one day of a longer period, which is no ground to judge the sheet or its search by. */
  partNote?: string;
}

type Totals = AnyPeriod['totals'];

function stretchOf(
  { days }: AnyPeriod,
  kind: string,
  span: SheetFigures & { from: string; to: string },
  totals: Totals,
): Stretch {
  const { from, to, baselineBill, duration, worstDays } = span;
  const count = days.filter(({ date }) => date >= from && date <= to).length;
  return {
    name: count > 1 ? `the ${count} ${kind}days` : `the ${kind}day`,
    dates: from === to ? from : `${from} to ${to}`,
    before: totals.baseline,
    after: afterOf(totals),
    baselineBill,
    duration,
    worstDays,
  };
}

export function viewOfPeriod(period: AnyPeriod): SheetView {
  const { sheet = {}, baselineSheet = {}, seen, unseen, totals } = period;
  const whole = stretchOf(period, '', period, totals);
  const stretches =
    seen && unseen
      ? [stretchOf(period, 'unseen ', unseen, unseen), stretchOf(period, 'seen ', seen, seen)]
      : [whole];
  return { period, sheets: { before: baselineSheet, after: sheet }, stretches, whole };
}

function partNoteOf(result: Result): string {
  const origin =
    'evaluated' in result
      ? 'The sheet was played on every day of a period, and this is one of them.'
      : isUnseen(result)
        ? `The sheet was chosen on the days up to ${result.searchTo}. The search did not see this day.`
        : 'The sheet was chosen for all days that the search saw together, and this is one of them.';
  return `${origin} The period's report is in the folder above.`;
}

export function viewOfDay(result: Result, isInPeriod: boolean): SheetView {
  const isPart = isInPeriod || result.searchTo !== undefined;
  return { ...viewOfPeriod(periodOfDay(result)), partNote: isPart ? partNoteOf(result) : undefined };
}
