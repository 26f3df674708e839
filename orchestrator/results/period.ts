import { isDeepStrictEqual } from 'node:util';
import { square, sum } from '../../agents/common/numbers.js';
import { type ObjectiveName, OBJECTIVES } from '../../agents/dso/objectives/list.js';
import { InputError } from '../../protocol/errors.js';
import { figureField, FIGURES, type Figures, figuresOf } from './figures.js';
import { detailNotes, feederNotes, gapWarnings, privacyNotes } from './notes.js';
import type { PartialGameResult } from './result.js';
import { OUTCOME } from './step-table.js';
import { count, date, defineTable, type Field, hours, type Table } from './table.js';

interface Comparison {
  baseline: Figures;
  optimized: Figures;
}

export interface PeriodDay extends Comparison {
  date: string;
  hours: number;
  rounds: number;
  excessBound?: number;
  /** Of the revenues, where they are the DSO's estimates under noise. */
  standardError?: number;
}

/** A backtest's `summary.json`. */
export interface Period {
  version: 1;
  scenario: string;
  currency: string;
  from: string;
  to: string;
  objective: ObjectiveName;
  totals: Comparison;
  /** 95%, of the change in `meanRevenue`. The days' wind errors are independent. */
  confidenceInterval?: [number, number];
  days: PeriodDay[];
  notes: string[];
}

function addFigures(days: readonly Figures[]): Figures {
  const total = (key: keyof Figures): number | undefined => {
    const values = days.map((day) => day[key]);
    return values.every((value) => value !== undefined) ? sum(values) : undefined;
  };
  return Object.fromEntries(FIGURES.map((key) => [key, total(key)])) as unknown as Figures;
}

/** Takes one day's result at a time, so that a long period never holds them all. */
export function buildPeriod(dates: readonly string[], resultOf: (date: string) => PartialGameResult): Period {
  const notes = new Set<string>();
  let first: (Pick<Period, 'scenario' | 'currency' | 'objective'> & { settings: unknown }) | undefined;
  const halfWidths: number[] = [];
  const days = dates.map((date): PeriodDay => {
    const result = resultOf(date);
    const { scenario, currency, objective, seed, method, privacy, grid, stepMinutes } = result;
    const { history, baseline, optimized, uncertainty, excessBound } = result;
    const own = {
      scenario,
      currency,
      objective,
      settings: [seed, method, privacy, baseline.vpps.map(({ id }) => id)],
    };
    if (!isDeepStrictEqual((first ??= own), own))
      throw new InputError(`${date} and ${dates[0]} come from different scenarios or settings`);
    for (const note of [...privacyNotes(result), ...detailNotes(result)]) notes.add(note);
    const { seeks } = OBJECTIVES[objective];
    const gain =
      seeks === 'meanRevenue' ? uncertainty?.gain.mean : optimized.dsoRevenue - baseline.dsoRevenue;
    if (seeks && (gain ?? 0) < 0 && optimized.windIncentive > 0) {
      notes.add(
        'Only the optimized tariff has the wind incentive, which can itself cost the DSO revenue. Each day’s report shows it apart.',
      );
    }
    for (const warning of [...feederNotes(result), ...gapWarnings(result)])
      notes.add(date ? `${date}: ${warning}` : warning);
    const { mean = 0, confidenceInterval } = uncertainty?.gain ?? {};
    if (confidenceInterval) halfWidths.push(confidenceInterval[1] - mean);
    return {
      date,
      hours: (grid.buyPrice.length * stepMinutes) / 60,
      rounds: history.length,
      excessBound,
      standardError: optimized.standardError,
      baseline: figuresOf(baseline, uncertainty?.baseline),
      optimized: figuresOf(optimized, uncertainty?.optimized),
    };
  });
  const totals = {
    baseline: addFigures(days.map((day) => day.baseline)),
    optimized: addFigures(days.map((day) => day.optimized)),
  };
  const { scenario = '', currency = '', objective = 'dayAhead' } = first ?? {};
  const gain = (totals.optimized.meanRevenue ?? 0) - (totals.baseline.meanRevenue ?? 0);
  const halfWidth = Math.sqrt(sum(halfWidths.map(square)));
  return {
    version: 1,
    scenario,
    currency,
    from: dates[0],
    to: dates[dates.length - 1],
    objective,
    totals,
    confidenceInterval: halfWidths.length > 0 ? [gain - halfWidth, gain + halfWidth] : undefined,
    days,
    notes: [...notes],
  };
}

export const DATE: Field<{ date: string }> = date('date', 'The day that was played', (row) => row.date);

export function daysTable({ days }: Period): Table {
  const rows = days.flatMap((day) =>
    (['baseline', 'optimized'] as const).map((outcome) => ({ ...day, outcome })),
  );
  type Row = (typeof rows)[number];
  return defineTable<Row>('days', "Each day's headline figures", () => rows, [
    DATE,
    hours('hours', "The day's length", (row) => row.hours),
    count('rounds', 'The rounds that the search played', (row) => row.rounds),
    OUTCOME,
    ...FIGURES.map((key) => figureField<Row>(key, (row) => row[row.outcome])),
  ]);
}
