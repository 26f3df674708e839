// What a sheet achieves, in figures and in words.
import { OBJECTIVES } from '../../../agents/dso/objectives/list.js';
import { formatAmount, formatAmounts, formatChange, formatShare } from '../../results/amounts.js';
import { FIGURES, type Figures } from '../../results/figures.js';
import { aimAt, aimOf, answerFor, counted, describeChange, restsOn } from '../answer.js';
import { comparisonTable, FIGURE_LABELS, type Line } from '../comparison.js';
import type { Answer, Card } from '../page.js';
import type { SheetView, Stretch } from './view.js';

/** A change in the bill below this share of the baseline's revenue would be shown as 0.0%. */
const NEUTRAL_SHARE = 5e-4;

export function stretchTable({ period }: SheetView, stretch: Stretch): string[][] {
  const { name, dates, before, after, baselineBill: bill } = stretch;
  const line = (key: keyof Figures): Line => [FIGURE_LABELS[key], [before[key], after[key]]];
  return comparisonTable(
    [[`On ${name}`, dates, period.currency].filter(Boolean).join(', '), 'Today', 'New'],
    [
      line('peak'),
      ["Bill for today's trades", [bill?.before, bill?.after]],
      ...FIGURES.filter((key) => key !== 'peak').map(line),
    ],
  );
}

export function sheetCards({ period: { currency }, stretches }: SheetView): Card[] {
  const card = (label: string, unit: string, key: keyof Figures, stretch: Stretch): Card[] => {
    const [before, after] = [stretch.before[key], stretch.after[key]];
    if (before === undefined || after === undefined) return [];
    const [from, to] = formatAmounts([before, after]);
    const note = `${formatChange(before, after)} (today ${from})`.trim();
    return [{ label: `${label} on ${stretch.name}`, value: `${to} ${unit}`, note }];
  };
  const [lead, ...others] = stretches;
  return [
    ...card('Peak', 'MW', 'peak', lead),
    ...card('DSO revenue', currency, 'dsoRevenue', lead),
    ...card('Cost of all VPPs', currency, 'vppCost', lead),
    ...others.flatMap((other) => card('Peak', 'MW', 'peak', other)),
  ];
}

function noGainNote({ period: { objective } }: SheetView, stretch: Stretch): string | false {
  const key = (objective && OBJECTIVES[objective].seeks) ?? 'peak';
  const [before, after] = [stretch.before[key], stretch.after[key]];
  if (before === undefined || after === undefined) return false;
  const gain = key === 'peak' ? before - after : after - before;
  const verdict = objective
    ? "the best sheet found is no better than today's"
    : 'the sheet does not lower the peak';
  const figure = {
    peak: 'the peak',
    dsoRevenue: "the DSO's revenue",
    meanRevenue: "the DSO's settled revenue",
  }[key];
  return (
    gain <= 1e-6 * Math.abs(before) &&
    `On ${stretch.name}, ${verdict}: ${figure} goes from ${formatAmounts([before, after]).join(' to ')}${key === 'peak' ? ' MW' : ''}.`
  );
}

const moreOrLess = (amount: number, currency: string): string =>
  `${formatAmount(Math.abs(amount))} ${currency} ${amount > 0 ? 'more' : 'less'}`;

/** Whether an amount is more than rounding beside the DSO's revenue and the bill. */
function matters(amount: number, { baselineBill, before }: Stretch): boolean {
  const size = Math.max(
    NEUTRAL_SHARE * Math.abs(before.dsoRevenue),
    1e-6 * Math.abs(baselineBill?.before ?? 0),
  );
  return Math.abs(amount) > size;
}

const billChangeOf = ({ baselineBill }: Stretch): number =>
  baselineBill ? baselineBill.after - baselineBill.before : 0;

/** Most of a bill is the market price, so a change is also set against what the DSO keeps. */
function billNote({ period: { currency } }: SheetView, stretch: Stretch): string | false {
  const { name, baselineBill, before, after } = stretch;
  if (!baselineBill) return false;
  const [change, revenue] = [billChangeOf(stretch), before.dsoRevenue];
  if (!matters(change, stretch)) {
    const shift = after.dsoRevenue - revenue;
    const reaction = matters(shift, stretch)
      ? ` The VPPs change their trades, though, and the DSO earns ${moreOrLess(shift, currency)}.`
      : '';
    return `On ${name}, the bill is neutral: today's trades would cost the same under the new sheet.${reaction}`;
  }
  const share =
    revenue > 1e-6 ? `, which is ${formatShare(Math.abs(change) / revenue)} of the DSO's revenue today` : '';
  return `On ${name}, the bill is not neutral: today's trades would cost ${moreOrLess(change, currency)} under the new sheet${share}.`;
}

export function sheetAnswer({ period, stretches: [lead], whole, partNote }: SheetView): Answer {
  const { objective, currency, search, searchTo, days, billNeutral } = period;
  const subject = `On ${lead.name}, ${search?.walkedAway ? "keeping today's sheet" : objective ? 'the best sheet found' : 'this sheet'}`;
  const aim = aimOf(objective ?? 'peak', currency);
  const revenue =
    aim.key === 'peak' && describeChange(aimAt('dsoRevenue', currency), lead.before, lead.after);
  const change = billChangeOf(lead);
  const drift =
    billNeutral && !partNote && matters(change, lead)
      ? ` The bill does not stay the same there: today's trades would cost ${moreOrLess(change, currency)}.`
      : '';
  return {
    sentence: answerFor(subject, aim, lead.before, lead.after) + drift,
    basis: [
      revenue && `It ${revenue}.`,
      partNote
        ? 'One day is no ground to judge a sheet by.'
        : restsOn(
            `${counted(days.length, 'day')}${whole.dates && ` (${whole.dates})`}`,
            'VPPs that know the sheet and respond as they are modelled',
            search &&
              `a search of ${counted(search.objectiveHistory.length, 'round')}, which saw ${searchTo ? `the days up to ${searchTo}` : 'the same days'}`,
          ),
    ]
      .filter(Boolean)
      .join(' '),
  };
}

export function verdictsOf(view: SheetView): string[] {
  const { period, stretches, partNote } = view;
  if (partNote) return [partNote];
  const { searchTo, search, confidenceInterval, currency, objective } = period;
  const isSettled = objective && OBJECTIVES[objective].seeks === 'meanRevenue';
  return [
    searchTo &&
      `The search saw only the days up to ${searchTo}. The unseen days after it are the fair test of the sheet.`,
    !searchTo &&
      search &&
      'The sheet is judged on what its search saw, which flatters it. In a period, --search-to keeps days apart for a fair test.',
    ...stretches.flatMap((stretch) => [noGainNote(view, stretch), billNote(view, stretch)]),
    isSettled &&
      confidenceInterval &&
      `Over all days, the change in settled revenue lies from ${formatAmounts(confidenceInterval).join(' to ')} ${currency}, with 95% confidence over the wind's samples alone.`,
  ].filter((note) => typeof note === 'string');
}
