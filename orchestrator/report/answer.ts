// The sentence with which a page opens.
import { type ObjectiveName, OBJECTIVES } from '../../agents/dso/objectives/list.js';
import { changesSign, formatAmounts, formatChange } from '../results/amounts.js';
import type { Figures } from '../results/figures.js';

const AIMS = {
  dsoRevenue: { name: "the DSO's day-ahead revenue", sign: 1 },
  meanRevenue: { name: "the DSO's revenue after settlement", sign: 1 },
  systemCost: { name: 'the system cost', sign: -1 },
  vppCost: { name: 'the cost of all VPPs', sign: -1 },
  peak: { name: "the fleet's peak", sign: -1 },
};

/** A figure by which something is judged. `sign` is that of a change for the better. */
export interface Aim {
  key: keyof typeof AIMS;
  name: string;
  sign: number;
  unit: string;
}

export function aimAt(key: Aim['key'], currency: string): Aim {
  return { key, ...AIMS[key], unit: key === 'peak' ? 'MW' : currency };
}

export function aimOf(objective: ObjectiveName, currency: string): Aim {
  const { seeks, isBound } = OBJECTIVES[objective];
  return aimAt(seeks ?? (isBound ? 'systemCost' : 'peak'), currency);
}

/** As in "raises the peak by 2 MW (+20.0%), from 10 to 12". Nothing if the figure is unknown. */
export function describeChange(
  { key, name, unit }: Aim,
  before: Figures,
  after: Figures,
): string | undefined {
  const [from, to] = [before[key], after[key]];
  if (from === undefined || to === undefined) return undefined;
  const [[old, now], [change]] = [formatAmounts([from, to]), formatAmounts([Math.abs(to - from)])];
  if (old === now) return `leaves ${name} at ${now} ${unit}`;
  const share = changesSign(from, to) ? '' : formatChange(from, to);
  return `${to > from ? 'raises' : 'lowers'} ${name} by ${change} ${unit}${share && ` (${share})`}, from ${old} to ${now}`;
}

/** What `subject` does to the aim, and to the DSO's revenue after settlement where that goes the other way. */
export function answerFor(subject: string, aim: Aim, before: Figures, after: Figures): string {
  const main =
    describeChange(aim, before, after) ??
    `${describeChange(aimAt('dsoRevenue', aim.unit), before, after)}, and ${aim.name} is unknown without the VPPs' private files`;
  const loss = (before.meanRevenue ?? 0) - (after.meanRevenue ?? 0);
  const hidesLoss =
    aim.key === 'dsoRevenue' &&
    after.dsoRevenue > before.dsoRevenue &&
    loss > 1e-9 * Math.abs(before.meanRevenue ?? 0);
  const buts = [
    hidesLoss && `the DSO earns ${formatAmounts([loss])[0]} ${aim.unit} less once the wind is settled`,
    after.violatedSteps && `the feeder is beyond its limits in ${after.violatedSteps} of the steps`,
  ].filter(Boolean);
  return `${subject} ${main}${buts.length > 0 ? `, but ${buts.join(', and ')}` : ''}.`;
}

/** As in "It rests on a, b and c." */
export function restsOn(...grounds: (string | false | undefined)[]): string {
  return `This rests on ${new Intl.ListFormat('en').format(grounds.filter((ground) => typeof ground === 'string'))}.`;
}

export const counted = (count: number, noun: string): string =>
  `${count === 1 ? 'one' : count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;

export const WHAT_REVENUE_IS =
  '"DSO revenue" is only the margin from netting VPPs that buy against VPPs that sell, so a fleet of consumers earns it nothing day ahead. ' +
  "The spread between the grid's two prices is the room for any gain, which tends to grow with it: if that spread is an assumption, try others.";

export const WHAT_SHEET_REVENUE_IS =
  '"DSO revenue" is what the sheet adds to the market price, plus the margin from netting VPPs that buy against VPPs that sell. No cost of the network is taken off.';
