import { DateTime } from 'luxon';
import { zoneNamed } from '../input/series/time/zones.js';
import type { Result } from './result.js';

/** When each step of a dated run starts on the clock, as in `2024-10-27T02:00:00+01:00`. Without a zone there is no offset. */
export function stepTimes({ date, timeZone, stepMinutes, grid }: Result): string[] | undefined {
  // Journals of version 1 may lack the zone of a day on which the clocks changed.
  if (date === undefined || (timeZone === undefined && grid.buyPrice.length * stepMinutes !== 24 * 60))
    return undefined;
  const start = DateTime.fromISO(date, { zone: zoneNamed(timeZone ?? 'UTC'), locale: 'en-US' });
  const format = `yyyy-MM-dd'T'HH:mm:ss${timeZone === undefined ? '' : 'ZZ'}`;
  return grid.buyPrice.map((_, t) => start.plus({ minutes: t * stepMinutes }).toFormat(format));
}

/** The hour at which each step starts: by the clock where that is known, and else from the day's start. */
export function stepHours(result: Result): number[] {
  return (
    stepTimes(result)?.map((time) => Number(time.slice(11, 13)) + Number(time.slice(14, 16)) / 60) ??
    result.grid.buyPrice.map((_, t) => (t * result.stepMinutes) / 60)
  );
}
