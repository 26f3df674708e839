// Which window of a sheet holds each step.
import { times } from '../../../agents/common/numbers.js';
import { NO_WINDOW } from '../../../agents/dso/forms/sheet/rates.js';
import { type OpenSheet, WEEKDAYS, type WindowTimes } from '../../../agents/dso/forms/sheet/schema.js';
import { type ClockDay, MINUTES_PER_DAY, spanHolds, stepClocks } from './clock.js';

/** `weekday` counts from Monday as 0. */
function holds(window: WindowTimes, minute: number, weekday: number, month: number): boolean {
  const { days, months } = window;
  const isOnDay =
    typeof days === 'string'
      ? (days === 'weekdays') === weekday < 5
      : (days?.includes(WEEKDAYS[weekday]) ?? true);
  return isOnDay && (months?.includes(month) ?? true) && spanHolds(window, minute);
}

/** For a sheet without faults on that day. */
export function windowsOn({ windows = [] }: OpenSheet, day: ClockDay): number[] {
  const date = new Date(day.date ?? 0);
  const [weekday, month] = [(date.getUTCDay() + 6) % 7, date.getUTCMonth() + 1];
  return (
    stepClocks(day)?.map((minute) => windows.findIndex((window) => holds(window, minute, weekday, month))) ??
    day.grid.buyPrice.map(() => NO_WINDOW)
  );
}

/** The windows that come first in some step of some day of the year. */
export function windowsEverHolding({ windows = [] }: OpenSheet, stepMinutes: number): Set<number> {
  const holding = new Set<number>();
  for (const minute of times(MINUTES_PER_DAY / stepMinutes, (t) => t * stepMinutes))
    for (const weekday of WEEKDAYS.keys())
      for (let month = 1; month <= 12; month++)
        holding.add(windows.findIndex((window) => holds(window, minute, weekday, month)));
  return holding;
}
