// A series with `year` reads the played date of that year, by the clock.
import type { Zone } from 'luxon';
import { times } from '../../../../agents/common/numbers.js';
import { InputError } from '../../../../protocol/errors.js';
import type { InputTable } from '../table/table.js';
import type { Day } from './spans.js';
import { dateOf, DAY, MINUTE } from './stamps.js';
import type { Timeline } from './timeline.js';
import { boundsOf, zoneNamed } from './zones.js';

/** The day that is read in place of the played one. */
export interface OtherDay {
  day: Day & { date: string };
  /** For each played step, the step of `day` that stands for it. */
  steps: number[];
}

/** The same date in another year. 29 February falls back to the 28th. */
export function dateIn(year: number, date: string): string {
  const isLeap = dateOf(Date.UTC(year, 1, 29)).endsWith('02-29');
  return `${year}${date.endsWith('02-29') && !isLeap ? '-02-28' : date.slice(4)}`;
}

/** What the clock shows at the start of each step, in minutes. */
function clocksOn(date: string, zone: Zone, stepMinutes: number): number[] {
  const [from, to] = boundsOf(date, zone);
  const step = stepMinutes * MINUTE;
  if ((to - from) % step !== 0)
    throw new InputError(
      `${date} in ${zone.name} has ${(to - from) / MINUTE / 60} hours. Use a smaller stepMinutes`,
    );
  return times((to - from) / step, (t) => {
    const instant = from + t * step;
    return (instant - Date.parse(date)) / MINUTE + zone.offset(instant);
  });
}

/**
 * An hour that both days repeat is read pass by pass. If only the read day repeats it, the first pass counts, or for
 * levels the second, which ends with the hour. One that the read day skips takes the hour before, or at midnight the next.
 */
function matchClocks(played: number[], read: number[], skipped: number, isLevel: boolean): number[] {
  return played.map((clock, t) => {
    const shown = [clock, clock - skipped, clock + skipped].find((other) => read.includes(other)) ?? NaN;
    const takesLast = played.indexOf(clock) < t || (isLevel && played.lastIndexOf(clock) === t);
    return takesLast ? read.lastIndexOf(shown) : read.indexOf(shown);
  });
}

export function findOtherDay(
  { source }: InputTable,
  timeline: Timeline | undefined,
  year: number,
  played: Day,
  isLevel: boolean,
): OtherDay {
  const { timeZone, stepMinutes } = played;
  if (!timeline?.isDated) {
    throw new InputError(
      `${source} has no dates, so year has nothing to choose. Remove year, or ${timeline ? 'add dates' : "set start to the first row's date"}`,
    );
  }
  if (!played.date) throw new InputError(`year reads the played date in ${year}. Set the scenario's date`);
  const date = dateIn(year, played.date);
  if (!timeZone) return { day: { ...played, date }, steps: times(played.steps, (t) => t) };
  const [own, read] = [played.date, date].map((each) => clocksOn(each, zoneNamed(timeZone), stepMinutes));
  return {
    day: { ...played, date, steps: read.length },
    steps: matchClocks(own, read, DAY / MINUTE - read.length * stepMinutes, isLevel),
  };
}

/** For a table that lacks a date: a sentence that names the latest year in which it has it. */
export function adviseYear({ spotChecks }: InputTable, { days, isDated }: Timeline, date: string): string {
  if (!isDated || days.has(Date.parse(date) / DAY)) return '';
  const keys = [...days.keys()].sort((a, b) => a - b);
  const [first, last] = [keys[0], keys[keys.length - 1]];
  const yearOf = (key: number): number => new Date(key * DAY).getUTCFullYear();
  for (let year = yearOf(last); year >= yearOf(first); year--) {
    const other = dateIn(year, date);
    const key = Date.parse(other) / DAY;
    // Of a large file, only the range is known.
    if (other !== date && (spotChecks ? key >= first && key <= last : days.has(key)))
      return `. To read ${other} in its place, set the series' year to ${year}`;
  }
  return '';
}
