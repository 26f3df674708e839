import { times } from '../../../../agents/common/numbers.js';
import { type Day, keepsClockOf } from './spans.js';
import { DAY, MINUTE } from './stamps.js';
import type { Timeline } from './timeline.js';
import { boundsOf, zoneNamed } from './zones.js';

/** How a profile of 24 hours is played on a day when the clocks change. */
export interface ClockChange {
  /** The same rows and date on a clock that does not change. */
  plainTimeline: Timeline;
  plainDay: Day;
  /** For each played step, the step of the plain day that has the same time on the clock. */
  plainSteps: number[];
}

/** Nothing on an ordinary day, or if the rows are dated or were written for a day of just this length. */
export function findClockChange(timeline: Timeline, day: Day): ClockChange | undefined {
  const { date, timeZone, steps, stepMinutes } = day;
  const step = stepMinutes * MINUTE;
  const profile = timeline.days.get(0);
  if (timeline.isDated || !profile || !date || !timeZone || steps * step === DAY) return undefined;
  if (profile.rows.length * profile.interval === steps * step) return undefined;
  const zone = zoneNamed(timeZone);
  const [from, to] = boundsOf(date, zone);
  if (!keepsClockOf(timeline, zone, [from, to])) return undefined;
  return {
    plainTimeline: { ...timeline, zone: undefined },
    plainDay: { date, timeZone: 'UTC', steps: DAY / step, stepMinutes },
    plainSteps: times(steps, (t) => {
      const instant = from + t * step;
      return (instant + zone.offset(instant) * MINUTE - Date.parse(date)) / step;
    }),
  };
}
