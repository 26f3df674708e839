import { InputError } from '../../../../protocol/errors.js';
import { type InputTable, placeOf, sampleOf } from '../table/table.js';
import type { Cover } from '../time/spans.js';
import type { TimeColumns } from '../time/time-columns.js';
import type { Timeline } from '../time/timeline.js';
import type { ValueColumn } from './column.js';
import { type Cell, readNumber } from './numbers.js';

const FEWEST_RISES = 3;
/** A meter falls only when it is reset or replaced, while a load falls about as often as it rises. */
const RISES_PER_FALL = 10;
const DAYS_TO_JUDGE = 15;

const changesIn = (values: number[]): number[] => values.slice(1).map((value, n) => value - values[n]);

function climbs(changes: number[]): boolean {
  const rises = changes.filter((change) => change > 0).length;
  return rises >= FEWEST_RISES && rises > RISES_PER_FALL * changes.filter((change) => change < 0).length;
}

const numberIn = (row: Cell[], column: number): number | [] =>
  readNumber(row[column] ?? '', '.') ?? readNumber(row[column] ?? '', ',') ?? [];

/** Wind can rise for a whole day. But on most days it also falls several times, which no meter does. */
function mostDaysFall({ rows }: InputTable, timeline: Timeline | undefined, column: number): boolean {
  const days = [...(timeline?.days.values() ?? [])]
    .filter((day) => day.rows.length > FEWEST_RISES)
    .slice(0, DAYS_TO_JUDGE);
  const falling = days.filter((day) => {
    const ordered = day.rows.toSorted((a, b) => a.wallTime - b.wallTime);
    const changes = changesIn(ordered.flatMap(({ row }) => numberIn(rows[row], column)));
    return !climbs(changes) && changes.filter((change) => change < 0).length >= FEWEST_RISES;
  });
  return falling.length > days.length / 2;
}

/** `values` are the played day's, in order of time. */
function looksCumulative(table: InputTable, { column, unit }: ValueColumn, values: number[]): boolean {
  if (unit.quantity !== 'power' || (unit.origin && !unit.isEnergy)) return false;
  const changes = changesIn(values);
  if (climbs(changes)) {
    // An even ramp is more likely drawn than metered, unless it is energy and the table goes on beyond the day.
    const sizes = new Set(changes.filter((change) => change > 0).map((change) => change.toPrecision(6)));
    return sizes.size >= FEWEST_RISES || (unit.isEnergy === true && table.body.length > values.length);
  }
  if (!unit.isEnergy || values[0] <= 0 || changes.some((change) => change < 0)) return false;
  // A register may rest for a whole day, so the other days decide, in whichever direction they run.
  const overall = changesIn(sampleOf(table).flatMap((row) => numberIn(row, column)));
  return climbs(overall) || climbs(overall.map((change) => -change));
}

export function refuseCumulative(
  table: InputTable,
  timeline: Timeline | undefined,
  column: ValueColumn,
  values: number[],
): void {
  if (!looksCumulative(table, column, values) || mostDaysFall(table, timeline, column.column)) return;
  throw new InputError(
    `${placeOf(table, table.headerRow)}: "${table.headers[column.column]}" keeps rising, so it looks cumulative, like a meter's readings. Set cumulative to true to play the rise between readings, or to false to play the values as they are`,
  );
}

/** A meter is read at a row's time. A row that names a whole interval, or counts them from 1, includes it. */
export function meteredEdge(
  table: InputTable,
  times: TimeColumns | undefined,
  timeline: Timeline,
): 'start' | 'end' {
  if (timeline.isOpenEnded) return timeline.marks;
  const column = times?.counter?.column;
  return column !== undefined && table.body.some((i) => /^0+([.,]0)?$/.test(String(table.rows[i][column])))
    ? 'start'
    : 'end';
}

/** The energy of each span, from the readings at its two edges. */
export function risesOver(
  table: InputTable,
  { unit, read }: ValueColumn,
  { spans, before, after }: Cover,
  edge: 'start' | 'end',
): number[] {
  if (!unit.isEnergy) {
    throw new InputError(
      `${placeOf(table, table.headerRow)}: cumulative readings are of energy, but the unit is ${unit.origin ? unit.text : 'not given'}. ${unit.quantity === 'power' ? 'Set unit to Wh, kWh or MWh, or remove' : 'Remove'} cumulative`,
    );
  }
  const own = spans.map(({ row }) => row);
  const outer = edge === 'start' ? after : before;
  if (outer === undefined) {
    const [row, side] = edge === 'start' ? [own[own.length - 1], 'end'] : [own[0], 'start'];
    throw new InputError(
      `${placeOf(table, row)}: there is a gap next to it, with no reading at the day's ${side}. Add that reading or choose another date`,
    );
  }
  const rows = edge === 'start' ? [...own, outer] : [outer, ...own];
  const readings = rows.map(read);
  return changesIn(readings).map((rise, n) => {
    if (rise < 0) {
      throw new InputError(
        `${placeOf(table, rows[n + 1])}: the cumulative reading falls from ${readings[n]} to ${readings[n + 1]}. If the meter was reset, add its last total to the later readings, or choose another date`,
      );
    }
    // The difference of two large readings has binary noise beyond their fourteenth digit.
    return Number(rise.toFixed(Math.max(0, 14 - Math.abs(readings[n + 1]).toFixed(0).length)));
  });
}
