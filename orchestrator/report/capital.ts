// What the equipment costs to own: the DSO's against its gain, and each VPP's on top of its cost.
import { sum } from '../../agents/common/numbers.js';
import type { ObjectiveName } from '../../agents/dso/objectives/list.js';
import { formatAmount } from '../results/amounts.js';
import type { DsoCapital, Gain } from '../results/dso-capital.js';
import { afterOf } from '../results/figures.js';
import type { AnyPeriod } from '../results/period.js';
import type { Result } from '../results/result.js';
import { comparisonTable, type Line } from './comparison.js';
import type { Section } from './page.js';
import { MOST_VPPS } from './run/comparison.js';
import { alignColumns } from './terminal.js';

type Part = { text: string } | { table: string[][] };
type Money = (amount: number) => string;

/** `costs` has one for each outcome that is shown. */
interface Owner {
  id: string;
  capitalCost?: number;
  costs: (number | undefined)[];
}

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;
const rateOf = ({ discountRate }: DsoCapital): string => `${Number((100 * discountRate).toPrecision(6))}%`;
const daysOf = ({ days, isUnseen }: Gain): string => counted(days, isUnseen ? 'unseen day' : 'day');

function describeInvestment(capital: DsoCapital, money: Money): string {
  const { investment, years, annuity, days, capitalCost } = capital;
  return (
    `The DSO invests ${money(investment)}. Over ${counted(years, 'year')} at a discount rate of ${rateOf(capital)}, that is ` +
    `${money(annuity)} a year, or ${money(capitalCost)} for ${counted(days, 'day')}. No revenue shown here has it taken off.`
  );
}

function describePayback(capital: DsoCapital, { perYear }: Gain, money: Money): string {
  const { paybackYears, investment, discountRate, years } = capital;
  if (investment === 0) return 'There is nothing to pay back.';
  if (typeof paybackYears !== 'number')
    return perYear > 0
      ? `That never pays the investment back, because its interest alone is ${money(investment * discountRate)} a year.`
      : 'Without a gain, the investment is never paid back.';
  const span = paybackYears < 0.05 ? 'less than 0.1' : paybackYears.toFixed(1);
  const verdict = paybackYears > years ? `, which is longer than its ${counted(years, 'year')}` : '';
  return `Discounted at ${rateOf(capital)}, that pays the investment back in ${span} years${verdict}.`;
}

function describeGain(capital: DsoCapital, gain: Gain, money: Money): string {
  const revenue =
    gain.of === 'meanRevenue' ? 'mean revenue after settlement' : 'day-ahead revenue, before settlement,';
  const change =
    gain.amount === 0
      ? 'equals'
      : `is ${money(Math.abs(gain.amount))} ${gain.amount > 0 ? 'above' : 'below'}`;
  return (
    `On ${daysOf(gain)}, its ${gain.isEstimate ? 'estimated ' : ''}${revenue} ${change} the baseline's. ` +
    `Extrapolated from ${daysOf(gain)}, a year's gain is ${money(gain.perYear)}. ${describePayback(capital, gain, money)}`
  );
}

function describePeak({ peakCut, perMWCut }: DsoCapital, gain: Gain, money: Money): string[] {
  if (peakCut === undefined) return [];
  if (!perMWCut) return [`The peak of ${daysOf(gain)} is not cut, so there is no cost per MW.`];
  return [
    `The peak of ${daysOf(gain)} is cut by ${formatAmount(peakCut)} MW. Each MW of that takes an investment of ${money(perMWCut.investment)}, ` +
      `which is ${money(perMWCut.annuity)} a year, or ${money(perMWCut.netAnnuity)} with the change in revenue. Other days may have a higher peak.`,
  ];
}

function dsoParts(
  {
    dsoCapital: capital,
    currency,
    objective,
  }: { dsoCapital?: DsoCapital; currency: string; objective?: ObjectiveName },
  withoutGain?: string,
): Part[] {
  if (!capital) return [];
  const money: Money = (amount) => `${formatAmount(amount)} ${currency}`;
  const { gain } = capital;
  const verdicts =
    gain && !withoutGain
      ? [
          describeGain(capital, gain, money),
          ...((objective ?? 'peak') === 'peak' ? describePeak(capital, gain, money) : []),
        ]
      : [
          withoutGain ??
            "The DSO's estimate of its gain is mostly noise, so the years to pay it back are unknown.",
        ];
  return [describeInvestment(capital, money), ...verdicts].map((text) => ({ text }));
}

function vppParts(owners: readonly Owner[], headings: string[], file: string): Part[] {
  if (!owners.some(({ capitalCost }) => capitalCost)) return [];
  const known = owners.filter(({ costs }) => !costs.includes(undefined));
  const isListed = known.length <= MOST_VPPS;
  const together: Owner = {
    id: `${known.length} VPPs`,
    capitalCost: sum(known.map(({ capitalCost = 0 }) => capitalCost)),
    costs: owners[0].costs.map((_, k) => sum(known.map(({ costs }) => costs[k] ?? 0))),
  };
  const lines = (isListed ? known : [together]).flatMap(({ id, capitalCost = 0, costs }): Line[] => [
    [`${id}: without capital`, costs],
    [`${id}: with capital`, costs.map((cost = 0) => cost + capitalCost)],
  ]);
  const notes = [
    "A VPP's capital cost is 1/365 of its devices' annuities for each day. It steers nothing, and no other figure here includes it.",
    !isListed && `${file} has each VPP.`,
    known.length < owners.length &&
      `VPPs without a private file are left out: ${owners.length - known.length}.`,
  ];
  return [{ table: comparisonTable(headings, lines) }, { text: notes.filter(Boolean).join(' ') }];
}

export function periodCapital(period: AnyPeriod): Part[] {
  const { vpps, days, currency, sheet } = period;
  const owners = vpps.map((vpp) => ({
    id: vpp.id,
    capitalCost: vpp.baseline.capitalCost,
    costs: [vpp.baseline.cost, afterOf(vpp).cost],
  }));
  const title = `VPPs' cost over ${counted(days.length, 'day')}, day ahead, ${currency}`;
  const headings = [title, ...(sheet ? ['Today', 'New'] : ['Baseline', 'Optimized'])];
  return [...dsoParts(period), ...vppParts(owners, headings, 'vpp-totals.csv')];
}

export function dayCapital(result: Result, isInPeriod: boolean): Part[] {
  const { baseline, sheet, searchTo, carryOver, currency } = result;
  const owners = afterOf(result).vpps.map(({ id, capitalCost, cost }, i) => ({
    id,
    capitalCost,
    costs: baseline ? [baseline.vpps[i].cost, cost] : [cost],
  }));
  const titles = sheet
    ? ['Today', 'New']
    : [...(baseline ? ['Baseline'] : []), 'evaluated' in result ? 'Evaluated' : 'Optimized'];
  const withoutGain = !baseline
    ? "No baseline was played, so there is no gain to set against it. With dso.baseline: {}, the grid's prices are played too."
    : (carryOver ?? searchTo ?? (sheet && isInPeriod))
      ? 'This day is part of a period, whose report sets the investment against the gain.'
      : undefined;
  return [
    ...dsoParts(result, withoutGain),
    ...vppParts(owners, [`VPPs' cost, day ahead, ${currency}`, ...titles], 'costs.csv'),
  ];
}

export function capitalSections(blocks: Part[]): Section[] {
  return blocks.length > 0 ? [{ heading: 'What the equipment costs', blocks }] : [];
}

/** For the terminal. */
export function capitalParagraphs(parts: readonly Part[]): string[] {
  return parts.map((part) => ('text' in part ? part.text : alignColumns(part.table)));
}
