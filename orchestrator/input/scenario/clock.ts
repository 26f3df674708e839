import { DateTime } from 'luxon';
import { times } from '../../../agents/common/numbers.js';
import { zoneNamed } from '../series/time/zones.js';
import type { Scenario } from './schema.js';

export const MINUTES_PER_DAY = 24 * 60;

export type ClockDay = Pick<Scenario, 'date' | 'timeZone' | 'stepMinutes' | 'grid'>;

/** `'06:30'` as minutes from midnight. */
export function minutesOf(clock: string): number {
  const [hours, minutes] = clock.split(':').map(Number);
  return hours * 60 + minutes;
}

/** Whether a span of the clock holds a minute. One that ends before it starts crosses midnight. */
export function spanHolds(
  { from = '00:00', to = '24:00' }: { from?: string; to?: string },
  minute: number,
): boolean {
  const [start, end] = [minutesOf(from), minutesOf(to)];
  return start <= end ? minute >= start && minute < end : minute >= start || minute < end;
}

/** What the local clock shows at the start of each step, in minutes. Nothing if the clocks change in an unknown zone. */
export function stepClocks({ date, timeZone, stepMinutes, grid }: ClockDay): number[] | undefined {
  const steps = grid.buyPrice.length;
  const excess = Math.abs(steps * stepMinutes - MINUTES_PER_DAY);
  if (date === undefined || timeZone === undefined || excess === 0)
    return excess === 60 ? undefined : times(steps, (t) => (t * stepMinutes) % MINUTES_PER_DAY);
  const start = DateTime.fromISO(date, { zone: zoneNamed(timeZone) });
  return times(steps, (t) => {
    const { hour, minute } = start.plus({ minutes: t * stepMinutes });
    return hour * 60 + minute;
  });
}
