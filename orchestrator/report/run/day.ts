import { sum } from '../../../agents/common/numbers.js';
import type { Outcome } from '../../results/outcome.js';
import type { Result } from '../../results/result.js';
import { stepTimes } from '../../results/times.js';
import type { Chart } from '../page.js';

/** A result as the charts need it: the outcome in focus, and the baseline if there is one. */
export interface Day {
  result: Result;
  focus: Outcome;
  focusName: 'evaluated' | 'optimized';
  baseline?: Outcome;
  hours: Chart['x'];
}

export function dayOf(result: Result): Day {
  const onClock = stepTimes(result)?.map(
    (time) => Number(time.slice(11, 13)) + Number(time.slice(14, 16)) / 60,
  );
  const labels = result.grid.buyPrice.map((_, t) => String(onClock?.[t] ?? (t * result.stepMinutes) / 60));
  const hours = { name: 'Hour', labels, labelEvery: labels.length > 12 ? 180 / result.stepMinutes : 1 };
  if ('evaluated' in result) return { result, hours, focus: result.evaluated, focusName: 'evaluated' };
  return { result, hours, focus: result.optimized, focusName: 'optimized', baseline: result.baseline };
}

/** The sum of the series that exist, or nothing if none does. */
export function addUp(series: readonly (number[] | undefined)[]): number[] | undefined {
  const known = series.filter((values) => values !== undefined);
  return known.at(0)?.map((_, t) => sum(known.map((values) => values[t])));
}

export function negated(values: number[] | undefined): number[] | undefined {
  return values?.map((value) => -value);
}
