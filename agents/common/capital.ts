// What equipment costs to own. It steers nothing.
import { z } from 'zod';
import { laterDefault } from './defaults.js';
import { realPower } from './numbers.js';

export const DAYS_PER_YEAR = 365;

/** Below this rate, `1 − (1 + r)^−years` is mostly rounding, and the interest is negligible. */
const LEAST_RATE = 1e-9;

export interface Financing {
  years: number;
  discountRate?: number;
}

export function outlaySetting(meaning: string): z.ZodOptional<z.ZodNumber> {
  return laterDefault(z.number().min(0).max(1e12), 0, meaning);
}

export const financingShape = {
  years: z.number().min(0.01).max(200).describe('The years over which the investment is paid off'),
  discountRate: laterDefault(z.number().min(0).max(1), 0, 'Per year: 0.05 is 5%'),
};

/** The yearly payment that pays an investment off: `investment·r / (1 − (1 + r)^−years)`. */
export function annuityOf(investment: number, { years, discountRate: rate = 0 }: Financing): number {
  return rate < LEAST_RATE ? investment / years : (investment * rate) / (1 - realPower(1 + rate, -years));
}

/** What a day bears, however long it or its year is. */
export function dailyShareOf(investment: number, financing: Financing): number {
  return annuityOf(investment, financing) / DAYS_PER_YEAR;
}

/** The years over which the annuity equals a yearly gain. None if the gain does not exceed the interest. */
export function paybackYearsOf(
  investment: number,
  yearlyGain: number,
  { discountRate: rate = 0 }: Financing,
): number | undefined {
  if (yearlyGain <= investment * rate) return undefined;
  const undiscounted = investment / yearlyGain;
  return rate < LEAST_RATE ? undiscounted : Math.log(1 / (1 - undiscounted * rate)) / Math.log(1 + rate);
}
