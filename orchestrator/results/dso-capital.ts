// The DSO's investment in a new tariff, set against what that tariff gains.
import { annuityOf, dailyShareOf, DAYS_PER_YEAR, paybackYearsOf } from '../../agents/common/capital.js';
import { isSameButForRounding, square, sum } from '../../agents/common/numbers.js';
import { type Game, isUnseen } from '../../agents/dso/game.js';
import { addFigures, type Figures } from './figures.js';
import { isTelling } from './outcome.js';

export interface Investment {
  investment: number;
  years: number;
  discountRate: number;
}

/** The rise in the DSO's revenue over the baseline's. */
export interface Gain {
  /** `meanRevenue` is after settlement, and is taken wherever that is known. */
  of: 'meanRevenue' | 'dsoRevenue';
  amount: number;
  /** The days that it is of: with `isUnseen`, only those after `--search-to`. */
  days: number;
  isUnseen: boolean;
  /** Present if it is the DSO's estimate under noise. */
  isEstimate?: true;
  /** Extrapolated from those days. */
  perYear: number;
}

export interface DsoCapital extends Investment {
  annuity: number;
  days: number;
  /** What these days bear of the annuity. */
  capitalCost: number;
  /** Absent without a baseline, or where it is mostly noise. */
  gain?: Gain;
  /** With `gain`: the years until its discounted sum reaches the investment, or null for never. */
  paybackYears?: number | null;
  /** On the days of `gain`: the MW by which the peak fell. */
  peakCut?: number;
  /** If it did fall. `netAnnuity` is the annuity less the yearly gain. */
  perMWCut?: { investment: number; annuity: number; netAnnuity: number };
}

export interface ComparedDay {
  date?: string;
  before?: Figures;
  after: Figures;
  standardError?: number;
}

export function investmentOf({ dso: { capitalCost }, vpps }: Game): Investment | undefined {
  if (!capitalCost) return undefined;
  const { fixed = 0, perVpp = 0, years, discountRate = 0 } = capitalCost;
  return { investment: fixed + perVpp * vpps.length, years, discountRate };
}

const rise = (before: number, after: number): number =>
  isSameButForRounding(before, after) ? 0 : after - before;

export function dsoCapitalOf(terms: Investment, all: readonly ComparedDay[], searchTo?: string): DsoCapital {
  const { investment, years, discountRate } = terms;
  const annuity = annuityOf(investment, terms);
  const capitalCost = all.length * dailyShareOf(investment, terms);
  const borne = { investment, years, discountRate, annuity, days: all.length, capitalCost };
  const unseen = all.filter(({ date }) => isUnseen({ date, searchTo }));
  const days = unseen.length > 0 ? unseen : all;
  const baselines = days.flatMap(({ before }) => before ?? []);
  if (baselines.length < days.length) return borne;
  const [before, after] = [addFigures(baselines), addFigures(days.map((day) => day.after))];
  const of =
    before.meanRevenue === undefined || after.meanRevenue === undefined ? 'dsoRevenue' : 'meanRevenue';
  const amount = rise(before[of] ?? 0, after[of] ?? 0);
  // Both revenues carry the noise.
  const error = Math.sqrt(2 * sum(days.map(({ standardError = 0 }) => square(standardError))));
  if (!isTelling(amount, error)) return borne;
  const perYear = (amount * DAYS_PER_YEAR) / days.length;
  const peakCut =
    before.peak === undefined || after.peak === undefined ? undefined : rise(after.peak, before.peak);
  return {
    ...borne,
    gain: {
      of,
      amount,
      days: days.length,
      isUnseen: unseen.length > 0,
      ...(error > 0 && { isEstimate: true }),
      perYear,
    },
    paybackYears: investment === 0 ? 0 : (paybackYearsOf(investment, perYear, terms) ?? null),
    peakCut,
    ...(peakCut !== undefined &&
      peakCut > 0 && {
        perMWCut: {
          investment: investment / peakCut,
          annuity: annuity / peakCut,
          netAnnuity: (annuity - perYear) / peakCut,
        },
      }),
  };
}
