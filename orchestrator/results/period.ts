import { isDeepStrictEqual } from 'node:util';
import { sum } from '../../agents/common/numbers.js';
import { InputError } from '../../protocol/errors.js';
import { gapWarnings, privacyNotes } from './notes.js';
import { type Outcome, totalOf } from './outcome.js';
import type { GameResult } from './result.js';
import type { Risk } from './risk.js';

/** Money, and MWh of wind. What needs the private files is absent without them. */
export interface Figures {
  dsoRevenue: number;
  /** The DSO's mean revenue under uncertain wind. */
  meanRevenue: number;
  vppCost?: number;
  windUsed?: number;
  windCurtailed?: number;
}
export const FIGURES = ['dsoRevenue', 'meanRevenue', 'vppCost', 'windUsed', 'windCurtailed'] as const;

interface Comparison {
  baseline: Figures;
  optimized: Figures;
}

export interface PeriodDay extends Comparison {
  date: string;
  hours: number;
  rounds: number;
}

/** A backtest's `summary.json`. */
export interface Period {
  version: 1;
  scenario: string;
  currency: string;
  from: string;
  to: string;
  totals: Comparison;
  days: PeriodDay[];
  notes: string[];
}

function figuresOf(outcome: Outcome, { mean }: Risk): Figures {
  const { dsoRevenue, wind } = outcome;
  return {
    dsoRevenue,
    meanRevenue: mean,
    vppCost: totalOf(outcome, ({ cost }) => cost),
    windUsed: wind?.used,
    windCurtailed: wind?.curtailed,
  };
}

function addFigures(days: readonly Figures[]): Figures {
  const total = (key: keyof Figures): number | undefined => {
    const values = days.map((day) => day[key]);
    return values.every((value) => value !== undefined) ? sum(values) : undefined;
  };
  return Object.fromEntries(FIGURES.map((key) => [key, total(key)])) as unknown as Figures;
}

/** Takes one day's result at a time, so that a long period never holds them all. */
export function buildPeriod(dates: readonly string[], resultOf: (date: string) => GameResult): Period {
  const notes = new Set<string>();
  let first: { scenario: string; currency: string; settings: unknown } | undefined;
  const days = dates.map((date): PeriodDay => {
    const result = resultOf(date);
    const {
      scenario,
      currency,
      seed,
      method,
      privacy,
      grid,
      stepMinutes,
      history,
      baseline,
      optimized,
      uncertainty,
    } = result;
    const own = { scenario, currency, settings: [seed, method, privacy, baseline.vpps.map(({ id }) => id)] };
    if (!isDeepStrictEqual((first ??= own), own))
      throw new InputError(`${date} and ${dates[0]} come from different scenarios or settings`);
    for (const note of privacyNotes(result)) notes.add(note);
    if (optimized.dsoRevenue < baseline.dsoRevenue && optimized.windIncentive > 0) {
      notes.add(
        'Only the optimized tariff has the wind incentive, which can itself cost the DSO revenue. Each day’s report shows it apart.',
      );
    }
    for (const warning of gapWarnings(result)) notes.add(`${date}: ${warning}`);
    return {
      date,
      hours: (grid.buyPrice.length * stepMinutes) / 60,
      rounds: history.length,
      baseline: figuresOf(baseline, uncertainty.baseline),
      optimized: figuresOf(optimized, uncertainty.optimized),
    };
  });
  const totals = {
    baseline: addFigures(days.map((day) => day.baseline)),
    optimized: addFigures(days.map((day) => day.optimized)),
  };
  const { scenario = '', currency = '' } = first ?? {};
  return {
    version: 1,
    scenario,
    currency,
    from: dates[0],
    to: dates[dates.length - 1],
    totals,
    days,
    notes: [...notes],
  };
}
