// What a period's summary adds where one sheet stands for all of its days.
import { argMax, sum, times } from '../../agents/common/numbers.js';
import type { Sheet } from '../../agents/dso/forms/sheet/schema.js';
import { isUnseen } from '../../agents/dso/game.js';
import { OBJECTIVES } from '../../agents/dso/objectives/list.js';
import { billOf, type Trades } from '../../protocol/tariff.js';
import { addComparisons, type Compared, type NewName } from './figures.js';
import type { Outcome } from './outcome.js';
import type { Result } from './result.js';
import { stepHours } from './times.js';

const DURATION_POINTS = 201;

/** Under the baseline's sheet, and under the new one. */
export interface Pair<T> {
  before: T;
  after: T;
}

/** The fleet's net purchase in MW, and when each step starts on the clock. */
export interface NetDay extends Pair<number[]> {
  date: string;
  hours: number[];
}

/** Of some days in a row. */
export interface SheetFigures {
  /** What the baseline's trades would cost under either sheet. The two are equal if the bill is neutral. */
  baselineBill?: Pair<number>;
  /** The net purchase in MW that is reached or exceeded for each of `hours`. */
  duration?: Pair<number[]> & { hours: number[] };
  /** The day of the baseline's peak, and that of the new sheet's if it is another. */
  worstDays?: NetDay[];
}

export type Span<Name extends NewName> = { from: string; to: string; days: number } & Compared<Name> &
  SheetFigures;

export interface SheetPart<Name extends NewName> extends SheetFigures {
  sheet?: Sheet;
  baselineSheet?: Sheet;
  billNeutral?: boolean;
  /** The round that was kept, and each round's value over all days that the search saw. */
  search?: { bestRound: number; walkedAway?: true; objectiveHistory: (number | null)[] };
  searchTo?: string;
  /** With `searchTo`: the days up to it, and those after it. */
  seen?: Span<Name>;
  unseen?: Span<Name>;
}

interface SheetDay<Name extends NewName> {
  figures: Compared<Name>;
  net: NetDay;
  bill: Pair<number>;
  dt: number;
}

const netOf = ({ purchases, sales }: Trades): number[] => purchases.map((bought, t) => bought - sales[t]);

function durationOf(nets: readonly NetDay[], dt: number): SheetFigures['duration'] {
  const steps = sum(nets.map(({ hours }) => hours.length));
  const count = Math.min(steps, DURATION_POINTS);
  const ranks = times(count, (k) => Math.round((k * (steps - 1)) / Math.max(1, count - 1)));
  const curve = (side: keyof Pair<unknown>): number[] => {
    const sorted = nets.flatMap((net) => net[side]).sort((a, b) => b - a);
    return ranks.map((rank) => sorted[rank]);
  };
  return { hours: ranks.map((rank) => (rank + 1) * dt), before: curve('before'), after: curve('after') };
}

function sheetFiguresOf<Name extends NewName>(days: readonly SheetDay<Name>[]): SheetFigures {
  const bills = days.map(({ bill }) => bill);
  const nets = days.map(({ net }) => net);
  const worst = (side: keyof Pair<unknown>): NetDay =>
    nets[argMax(nets.map((net) => Math.max(...net[side].map(Math.abs))))];
  return {
    baselineBill: {
      before: sum(bills.map(({ before }) => before)),
      after: sum(bills.map(({ after }) => after)),
    },
    duration: durationOf(nets, days[0].dt),
    worstDays: [...new Set([worst('before'), worst('after')])],
  };
}

export interface SheetGatherer<Name extends NewName> {
  add(date: string, result: Result, outcomes: Pair<Outcome>, figures: Compared<Name>): void;
  part(): SheetPart<Name>;
}

/** Keeps only the fleet's net purchase of each step, and nothing of single VPPs. */
export function gatherSheet<Name extends NewName>(name: Name): SheetGatherer<Name> {
  const part: SheetPart<Name> = {};
  const [seen, unseen]: SheetDay<Name>[][] = [[], []];

  function addSearch(result: Result): void {
    if ('evaluated' in result) return;
    const { bestRound, objectiveHistory: values, objective } = result;
    // A day's journal holds the whole period's values, unless they are revenues.
    const earlier = OBJECTIVES[objective].isRevenue ? part.search?.objectiveHistory : undefined;
    part.search = {
      bestRound,
      walkedAway: result.walkedAway,
      objectiveHistory: earlier?.map((value, k) => (value ?? 0) + (values[k] ?? 0)) ?? values,
    };
  }

  function spanOf(days: readonly SheetDay<Name>[]): Span<Name> | undefined {
    if (part.searchTo === undefined || days.length === 0) return undefined;
    const totals = addComparisons(
      name,
      days.map(({ figures }) => figures),
    );
    const [from, to] = [days[0].net.date, days[days.length - 1].net.date];
    return { from, to, days: days.length, ...totals, ...sheetFiguresOf(days) };
  }

  return {
    add(date, result, { before, after }, figures) {
      const { sheet, baselineSheet, billNeutral, searchTo } = result;
      if (!sheet) return;
      Object.assign(part, { sheet, baselineSheet, billNeutral, searchTo });
      const dt = result.stepMinutes / 60;
      const net = { date, hours: stepHours(result), before: netOf(before), after: netOf(after) };
      const bill = { before: billOf(before, before, dt), after: billOf(after, before, dt) };
      (isUnseen(result) ? unseen : seen).push({ figures, net, bill, dt });
      if (!isUnseen(result)) addSearch(result);
    },
    part: () =>
      part.sheet
        ? { ...part, ...sheetFiguresOf([...seen, ...unseen]), seen: spanOf(seen), unseen: spanOf(unseen) }
        : {},
  };
}
