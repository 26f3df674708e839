// Each VPP's figures of a day, and their totals over a period.
import { ownBillOf } from '../../protocol/tariff.js';
import type { OutcomeName } from '../../protocol/values.js';
import type { VppOutcome } from './fleet.js';
import type { Outcome } from './outcome.js';
import { OUTCOME, VPP } from './step-table.js';
import { defineTable, type Field, money, power, type Table } from './table.js';

/** One VPP on one day. `dt` is a step's hours. */
export interface VppDay {
  vpp: VppOutcome;
  played: Outcome;
  dt: number;
}

type Definition = [
  kind: typeof money,
  meaning: string,
  ofDay: (day: VppDay) => number | undefined,
  overDays: (a: number, b: number) => number,
];

const add = (a: number, b: number): number => a + b;
const ownBill = ({ vpp: { trade, bill }, played, dt }: VppDay): number | undefined =>
  trade ? ownBillOf(played, trade, dt) : bill;
const ownPeak = ({ vpp: { trade, peak } }: VppDay): number | undefined =>
  trade ? Math.max(0, ...trade) : peak;
const ownCapital = ({ vpp: { cost, capitalCost = 0 } }: VppDay): number | undefined =>
  cost === undefined ? undefined : capitalCost;
const ownTotal = ({ vpp: { cost, capitalCost = 0 } }: VppDay): number | undefined =>
  cost === undefined ? undefined : cost + capitalCost;

/** A line here gives a figure to `summary.json` and a column to `vpp-totals.csv`. */
const DEFINITIONS = {
  cost: [money, 'Its devices and its trades, day ahead', ({ vpp }) => vpp.cost, add],
  bill: [money, 'The part of cost that it pays the DSO, less what it is paid', ownBill, add],
  peak: [power, 'Its highest purchase in a step', ownPeak, Math.max],
  capitalCost: [money, "1/365 of its devices' annuities for each day, on top of cost", ownCapital, add],
  totalCost: [money, 'Its cost with capitalCost', ownTotal, add],
} satisfies Record<string, Definition>;

type Name = keyof typeof DEFINITIONS;
const NAMES = Object.keys(DEFINITIONS) as Name[];

/** A figure is absent if it is unknown on some day. */
export type VppFigures = Partial<Record<Name, number>>;

export function vppDayField(name: Name): Field<VppDay> {
  const [kind, meaning, ofDay] = DEFINITIONS[name];
  return kind<VppDay>(name, meaning, ofDay);
}

/** The totals of the `earlier` days, if there were any, with one more day. */
export function addVppDay(earlier: VppFigures | undefined, day: VppDay): VppFigures {
  const figures: VppFigures = {};
  for (const name of NAMES) {
    const [, , ofDay, overDays]: Definition = DEFINITIONS[name];
    const [before, value] = [earlier?.[name], ofDay(day)];
    if (value === undefined || (earlier && before === undefined)) continue;
    figures[name] = before === undefined ? value : overDays(before, value);
  }
  return figures;
}

type Row = { outcome: OutcomeName; id: string; figures: VppFigures };

export function vppTotalsTable(rows: () => Iterable<Row>): Table {
  return defineTable<Row>('vpp-totals', "Each VPP's period. What is not known of every day is empty", rows, [
    OUTCOME,
    VPP,
    ...NAMES.map((name) => ({ ...vppDayField(name), of: ({ figures }: Row) => figures[name] })),
  ]);
}
