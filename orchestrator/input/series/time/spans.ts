import { InputError } from '../../../../protocol/errors.js';
import { rowNumberOf } from '../file/grid.js';
import { type InputTable, placeOf } from '../table/table.js';
import { adviseWhere } from '../table/where.js';
import { isMissing } from '../values/numbers.js';
import { fitIrregularRows } from './irregular.js';
import { adviseYear } from './other-year.js';
import { dateOf, DAY, MINUTE } from './stamps.js';
import { coverageOf, type Timeline } from './timeline.js';
import { boundsOf, instantsIn, showInstant, zoneNamed } from './zones.js';
import type { Zone } from 'luxon';

/** The day that a scenario plays. */
export interface Day {
  date?: string;
  timeZone?: string;
  steps: number;
  stepMinutes: number;
}

/** The time for which a row holds, in milliseconds since the day's start. */
export interface Span {
  row: number;
  start: number;
  end: number;
}

/** The rows that cover a day exactly once, and those that border on them. */
export interface Cover {
  spans: Span[];
  before?: number;
  after?: number;
}

const USUAL_ROW_MINUTES = [1, 5, 10, 15, 30, 60, 120, 180, 240, 360, 480, 720, 1440];
const START_ADVICE = "set start to the first row's date and rowMinutes to a row's length";

/** Rows without times are one day, in order. */
export function untimedSpans(table: InputTable, { steps, stepMinutes }: Day, rowMinutes?: number): Span[] {
  const { source, body } = table;
  const dayMinutes = steps * stepMinutes;
  const fitting = dayMinutes / body.length;
  // More rows than steps may be finer data or several days.
  const minutes = rowMinutes ?? ([30, 60].includes(fitting) && fitting > stepMinutes ? fitting : stepMinutes);
  if (minutes !== fitting) {
    const asOneDay = USUAL_ROW_MINUTES.includes(fitting)
      ? `If they are one day, set rowMinutes to ${fitting}`
      : 'Give one row per step, or add a time column';
    const asTrace = body.length > steps ? `. If they run over several days, ${START_ADVICE}` : '';
    const fix = adviseWhere(table, body, [], steps) ?? `${asOneDay}${asTrace}`;
    throw new InputError(
      `${source} has no time column and ${body.length} rows of values, but the day has ${steps} steps of ${stepMinutes} minutes. ${fix}`,
    );
  }
  return body.map((row, n) => ({ row, start: n * minutes * MINUTE, end: (n + 1) * minutes * MINUTE }));
}

export function dateToRead({ source }: InputTable, timeline: Timeline, day: Day): string {
  const { days, isDated, zone, hasOffsets } = timeline;
  if (!isDated) return day.date ?? dateOf(0);
  if (!day.date && days.size !== 1)
    throw new InputError(
      `${source} is dated (${coverageOf(timeline)}). Set the scenario's date, or use --date`,
    );
  if (!day.timeZone && (zone || hasOffsets)) {
    throw new InputError(
      `${source} has times in a zone, so it matters where the day starts. Set the scenario's timeZone`,
    );
  }
  return day.date ?? dateOf([...days.keys()][0] * DAY);
}

/** Whether the rows' times are those of the zone's clock, at both ends of a day. */
export function keepsClockOf({ hasOffsets, zone: own }: Timeline, zone: Zone, [from, to]: number[]): boolean {
  return (
    !hasOffsets && [from, to - 1].every((instant) => (own ?? zone).offset(instant) === zone.offset(instant))
  );
}

/** The spans, in UTC, of the rows on one day of the file's clock. A row that the clock skips has no length. */
function spansOn(
  table: InputTable,
  timeline: Timeline,
  key: number,
  zone: Zone,
): (Span & { isDoubtful?: boolean })[] {
  const day = timeline.days.get(timeline.isDated ? key : 0);
  if (!day) return [];
  const shift = timeline.isDated ? 0 : key * DAY;
  const [dayStart, dayEnd] = boundsOf(dateOf(key * DAY), zone);
  const instantsOf = instantsIn(zone);
  const seen = new Set<number>();
  const skipped = [...day.rows].some(({ wallTime }) => wallTime + shift - key * DAY >= dayEnd - dayStart);
  const hasRepeats = new Set(day.rows.map(({ wallTime }) => wallTime)).size < day.rows.length;
  // Numbered hours either count on through a change of the clocks, or skip and repeat as the clock does.
  const isEven = timeline.isCounted && !skipped && !hasRepeats;
  return day.rows.map(({ row, offset, isRepeat, wallTime: written }, n) => {
    const wallTime = written + shift;
    if (timeline.isCounted && wallTime - key * DAY >= Math.max(DAY, dayEnd - dayStart)) {
      throw new InputError(
        `${placeOf(table, row)} is beyond the end of its day. Check timeZone and rowMinutes${timeline.isDated ? '' : `. If the rows run over several days, ${START_ADVICE}`}`,
      );
    }
    const instants =
      offset !== undefined
        ? [wallTime - offset * MINUTE]
        : isEven
          ? [dayStart + wallTime - key * DAY]
          : instantsOf(wallTime);
    if (instants.length === 0) {
      const start = wallTime - zone.offset(dayStart) * MINUTE;
      return { row, start, end: start };
    }
    const start = instants[(isRepeat ?? seen.has(wallTime)) ? instants.length - 1 : 0];
    seen.add(wallTime);
    // Only the order of the rows tells the two passes of a repeated hour apart, and sorting spoils it.
    const isDoubtful =
      instants.length > 1 &&
      isRepeat === undefined &&
      [day.rows[n - 1], day.rows[n + 1]].some((other, side) => {
        const ahead = other && (other.wallTime - written) * (side ? 1 : -1);
        return other && ahead !== day.interval && ahead !== day.interval - (instants[1] - instants[0]);
      });
    const length =
      day.interval > 60 * MINUTE && offset === undefined && !isEven
        ? (instantsOf(wallTime + day.interval)[0] ?? start + day.interval) - start
        : day.interval;
    return { row, start, end: start + length, isDoubtful };
  });
}

/** `column` holds the values. */
export function coverDay(table: InputTable, timeline: Timeline, day: Day, column: number): Cover {
  const date = dateToRead(table, timeline, day);
  const dayZone = zoneNamed((timeline.isDated || day.date ? day.timeZone : undefined) ?? 'UTC');
  const zone = (timeline.isDated && timeline.zone) || dayZone;
  const [from, midnight] = boundsOf(date, dayZone);
  const to = from + day.steps * day.stepMinutes * MINUTE;
  if (!timeline.isDated && !keepsClockOf(timeline, dayZone, [from, to])) {
    throw new InputError(
      `${table.source} has times in another zone, but no dates. Add dates, or set the series' timeZone to ${dayZone.name}`,
    );
  }
  if (timeline.isDated && to !== midnight) {
    throw new InputError(
      `${table.source} has ${(midnight - from) / MINUTE / day.stepMinutes} steps on ${date}, but the scenario has ${day.steps}. Set the scenario's date and timeZone, and give lists one value per step`,
    );
  }
  const key = Date.parse(date) / DAY;
  const nearby = (timeline.isDated ? [key - 2, key - 1, key, key + 1, key + 2] : [key])
    .flatMap((other) => spansOn(table, timeline, other, zone))
    .sort((a, b) => a.start - b.start || a.row - b.row);
  const isIrregular = timeline.isOpenEnded && fitIrregularRows(nearby, timeline);
  const spans = nearby.filter(({ start, end }) => !timeline.isDated || (end > from && start < to));
  const show = (instant: number): string =>
    showInstant(instant, zone, timeline.isDated ? 'yyyy-MM-dd HH:mm' : 'HH:mm');
  const clockHint =
    timeline.hasOffsets || (midnight - from === DAY && day.timeZone)
      ? ''
      : day.timeZone
        ? `. The clocks of ${dayZone.name} change on this day; if the file's do not, set the series' timeZone to a fixed one such as UTC${showInstant(from, dayZone, 'Z')}`
        : ". If the clocks change on this day, set the scenario's date and timeZone";
  const unreadHint =
    timeline.unread.length > 0
      ? `. The time in row ${rowNumberOf(table, timeline.unread[0])} cannot be read: check it and dateOrder`
      : '';
  if (spans.length === 0) {
    throw new InputError(
      `${table.source} has no rows for ${date}: ${coverageOf(timeline)}. Choose another date${unreadHint}${adviseYear(table, timeline, date)}`,
    );
  }
  const covered: Span[] = [];
  let reached = from;
  const refuseGap = (row: number, until: number): never => {
    const holdHint = isIrregular
      ? '. The rows come at irregular times; set rowMinutes to the longest that one may hold'
      : '';
    const endHint =
      reached === from && until - from <= 60 * MINUTE
        ? '. If each time is the end of its interval, set timeMarks to end'
        : '';
    throw new InputError(
      `${placeOf(table, row)}: there is a gap next to it, with no row from ${show(reached)} to ${show(until)}. Add what is missing or choose another date${holdHint}${endHint}${unreadHint}${clockHint}${adviseYear(table, timeline, date)}`,
    );
  };
  for (const { row, start, end } of spans) {
    if (start === end) {
      if (!isMissing(table.rows[row][column]))
        throw new InputError(
          `${placeOf(table, row)} has a value for a time that the clocks skip${clockHint}`,
        );
      continue;
    }
    const previous = covered.at(-1);
    if (start > reached) refuseGap(row, start);
    if (previous && start < reached) {
      const rivals = spans.filter((span) => span.start === start).map((span) => span.row);
      const isHeader = (i: number): boolean => table.rows[i][column] === table.rows[table.headerRow][column];
      const fix =
        adviseWhere(table, rivals, [column, ...timeline.columns]) ??
        (timeline.unread.some((i) => (i - row) * (i - previous.row) < 0 && isHeader(i))
          ? 'The file holds several tables with the same header. Save one as a file of its own'
          : `Remove one of them, or set timeColumn or rowMinutes${clockHint}`);
      throw new InputError(
        `${placeOf(table, row)} repeats the time ${show(start)}, which row ${rowNumberOf(table, previous.row)} covers. ${fix}`,
      );
    }
    if (start >= to)
      throw new InputError(
        `${placeOf(table, row)} is beyond the day's ${day.steps} steps. Remove it, or add dates`,
      );
    covered.push({ row, start: start - from, end: end - from });
    reached = end;
  }
  if (reached < to) refuseGap(spans[spans.length - 1].row, to);
  const doubtful = spans.find(({ isDoubtful }) => isDoubtful);
  if (doubtful) {
    throw new InputError(
      `${placeOf(table, doubtful.row)}: ${show(doubtful.start)} comes twice on this day, and the order of the rows does not tell which is first. Put them in order of time, or add offsets such as +01:00`,
    );
  }
  const lasting = nearby.filter(({ start, end }) => end > start);
  return {
    spans: covered,
    before: lasting.find(({ end }) => end === from + covered[0].start)?.row,
    after: lasting.find(({ start }) => start === reached)?.row,
  };
}
