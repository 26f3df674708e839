import { sum } from '../../../agents/common/numbers.js';
import type { Outcome } from '../../results/outcome.js';
import type { Result } from '../../results/result.js';
import { stepHours } from '../../results/times.js';
import type { Chart } from '../page.js';

/** A result as the charts need it: the outcome in focus, and the baseline if there is one. */
export interface Day {
  result: Result;
  focus: Outcome;
  focusName: 'evaluated' | 'optimized';
  baseline?: Outcome;
  hours: Chart['x'];
  /** False where a sheet sets the baseline. */
  hasBand: boolean;
}

export function hoursAxis(hours: readonly number[]): Chart['x'] {
  // Clocks change at night, so a step's length is read in the middle.
  const middle = Math.floor(hours.length / 2);
  const labelEvery = hours.length > 12 ? Math.round(3 / Math.abs(hours[middle + 1] - hours[middle])) : 1;
  return { name: 'Hour', labels: hours.map(String), labelEvery };
}

export function dayOf(result: Result): Day {
  const { baseline, baselineSheet } = result;
  const common = { result, baseline, hours: hoursAxis(stepHours(result)), hasBand: !baselineSheet };
  return 'evaluated' in result
    ? { ...common, focus: result.evaluated, focusName: 'evaluated' }
    : { ...common, focus: result.optimized, focusName: 'optimized' };
}

/** The sum of the series that exist, or nothing if none does. */
export function addUp(series: readonly (number[] | undefined)[]): number[] | undefined {
  const known = series.filter((values) => values !== undefined);
  return known.at(0)?.map((_, t) => sum(known.map((values) => values[t])));
}

export function negated(values: number[] | undefined): number[] | undefined {
  return values?.map((value) => -value);
}
