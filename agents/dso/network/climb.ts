import { sum, times } from '../../common/numbers.js';
import type { Box, OperatingPoint, Step } from './box.js';
import { BREACH_TOLERANCE } from './network.js';

const MOST_MOVES = 40;
const LEAST_RISE = BREACH_TOLERANCE / 100;
/** A slope is only a tangent, so what it promises is doubled before a limit is taken to be out of reach. */
export const CAUTION = 2;
const [SLOWER, FASTER] = [0.5, 1.3];
/** From a corner, so many single trades and so many groups of them are tried at their other edge. */
const MOST_FLIPS = 8;
const MOST_CORNERS = 12;

/** A limit of the network that a box may break, with its slopes at each start. */
export interface Suspect {
  limit: number;
  slopes: number[][];
}

/** Where a climb ends. It is not `isClear` if it breaks the network, or the moves ran out before that was ruled out. */
interface Top {
  point: OperatingPoint;
  slopes: number[];
  isClear: boolean;
}

/** The most that a breach rises within the box, if it keeps these slopes. */
function riseWithin([least, most]: Box, trades: readonly number[], slopes: readonly number[]): number {
  let rise = 0;
  for (let i = 0; i < slopes.length; i++)
    rise += Math.max(0, slopes[i] * ((slopes[i] > 0 ? most[i] : least[i]) - trades[i]));
  return rise;
}

/** Losses bend a voltage down, so it lies below its tangents and may peak inside a box. All other breaches peak in corners. */
function isHighVoltage({ constraints }: Step, limit: number): boolean {
  return limit < constraints.firstRating && limit % 2 === 1;
}

function roomAt({ allowed }: Step, { check }: OperatingPoint, limit: number): number {
  return check ? allowed[limit] - check.breaches[limit] : -Infinity;
}

/** Follows a limit's slopes from `start`. Each trade halves its stride whenever its slope turns, which finds inner peaks too. */
function climb(step: Step, box: Box, limit: number, start: OperatingPoint): Top {
  const widths = box[1].map((most, i) => most - box[0][i]);
  let [point, before, strides] = [start, widths.map(() => 0), widths];
  for (let move = 0; ; move++) {
    const { trades, check, excess } = point;
    if (!check || excess > 0) return { point, slopes: before, isClear: false };
    const slopes = step.constraints.slopes(check, limit);
    const [rise, room] = [riseWithin(box, trades, slopes), roomAt(step, point, limit)];
    if (rise < LEAST_RISE || (isHighVoltage(step, limit) && CAUTION * rise < room))
      return { point, slopes, isClear: true };
    if (move === MOST_MOVES) return { point: { ...point, limit }, slopes, isClear: rise < room };
    strides = strides.map((stride, i) =>
      Math.min(widths[i], stride * (slopes[i] * before[i] < 0 ? SLOWER : FASTER)),
    );
    point = step.nearest(
      box,
      trades.map((trade, i) => trade + Math.sign(slopes[i]) * strides[i]),
    );
    before = slopes;
  }
}

const cornerFor = (slopes: readonly number[]): number[] =>
  slopes.map((slope) => (slope > 0 ? Infinity : -Infinity));

/**
 * Losses make both ends of a trade's range bad, so a corner can be a top though another is higher. These are the corners
 * with trades flipped whose slope has the other sign at some start. Neighbours' slopes turn together, so they also flip in
 * groups, in the order of how strongly they turn.
 */
function flipsOf(
  [least, most]: Box,
  { slopes }: Top,
  atStarts: readonly number[][],
  room: number,
): number[][] {
  const turning = slopes.flatMap((slope, i) => {
    const against = Math.max(...atStarts.map((own) => (slope > 0 ? -own[i] : own[i])));
    const gain = against * (most[i] - least[i]);
    return gain > 0 ? [{ i, gain, strength: against / (against + Math.abs(slope)) }] : [];
  });
  if (sum(turning.map(({ gain }) => gain)) < room) return [];
  const singles = turning.toSorted((a, b) => b.gain * b.strength - a.gain * a.strength).slice(0, MOST_FLIPS);
  const ordered = turning.toSorted((a, b) => b.strength - a.strength);
  const count = Math.min(MOST_FLIPS, ordered.length);
  const groups = times(count, (k) => ordered.slice(0, Math.ceil(((k + 1) * ordered.length) / count)));
  return [...groups, ...singles.map((single) => [single])].map((group) => {
    const corner = cornerFor(slopes);
    for (const { i } of group) corner[i] = -corner[i];
    return corner;
  });
}

/** A point of the box that breaks the network, if the search for this limit meets one. */
export function findBroken(step: Step, box: Box, { limit, slopes }: Suspect): OperatingPoint | undefined {
  const seen = new Set<string>();
  function isNew(corner: readonly number[]): boolean {
    const key = corner.map((side) => (side > 0 ? '+' : '-')).join('');
    return seen.size < seen.add(key).size;
  }
  const corners = slopes.map(cornerFor).filter(isNew);
  for (let k = 0; k < Math.min(corners.length, MOST_CORNERS); k++) {
    const top = climb(step, box, limit, step.nearest(box, corners[k]));
    if (!top.isClear) return top.point;
    // In a radial feeder a high voltage has one peak.
    if (isHighVoltage(step, limit) && step.constraints.isPlainRadial) return undefined;
    const room = roomAt(step, top.point, limit);
    for (const corner of flipsOf(box, top, slopes, room).filter(isNew)) {
      const point = step.nearest(box, corner);
      if (point.excess > 0) return point;
      if (roomAt(step, point, limit) < room) corners.push(corner);
    }
  }
  return undefined;
}
