import type { Box, Point, Step } from './box.js';
import { BREACH_TOLERANCE } from './network.js';

const MOST_MOVES = 40;
const LEAST_RISE = BREACH_TOLERANCE / 100;
/** A slope is only a tangent, so what it promises is doubled before a limit is taken to be out of reach. */
export const CAUTION = 2;
const [SLOWER, FASTER] = [0.5, 1.3];

/** The most that a breach rises within the box, if it keeps these slopes. */
function riseWithin([least, most]: Box, trades: readonly number[], slopes: readonly number[]): number {
  let rise = 0;
  for (let i = 0; i < slopes.length; i++) rise += slopes[i] * ((slopes[i] > 0 ? most[i] : least[i]) - trades[i]);
  return rise;
}

/** Losses bend a voltage down, so it lies below its tangents and may peak inside a box. All other breaches peak in corners. */
export function isHighVoltage({ constraints }: Step, limit: number): boolean {
  return limit < constraints.firstRating && limit % 2 === 1;
}

/**
 * Follows one limit's slopes through the box, and gives a point that breaks the network, or that could not be cleared. Each
 * trade first leaps to an edge, and halves its stride whenever its slope turns, which finds corners and inner peaks alike.
 * `seen` holds the first leaps of earlier climbs, which end alike.
 */
export function climb(
  step: Step,
  box: Box,
  limit: number,
  [start, startSlopes]: [Point, number[]],
  seen: Set<string>,
): Point | undefined {
  const widths = box[1].map((most, i) => most - box[0][i]);
  let [point, slopes, strides] = [start, startSlopes, widths];
  for (let move = 0; move < MOST_MOVES; move++) {
    const { trades, check, excess } = point;
    if (!check || excess > 0) return point;
    if (move > 0) {
      const before = slopes;
      slopes = step.constraints.slopes(check, limit);
      const turned = slopes.map((slope, i) => slope * before[i] < 0);
      strides = strides.map((stride, i) => Math.min(widths[i], stride * (turned[i] ? SLOWER : FASTER)));
    }
    const rise = riseWithin(box, trades, slopes);
    const room = step.allowed[limit] - check.breaches[limit];
    if (rise < LEAST_RISE || (isHighVoltage(step, limit) && CAUTION * rise < room)) return undefined;
    if (move === 0) {
      const leap = slopes.map((slope) => (slope > 0 ? '+' : '-')).join('');
      if (seen.has(leap)) return undefined;
      seen.add(leap);
    }
    if (move === MOST_MOVES - 1) return rise > room ? point : undefined;
    const target = trades.map((trade, i) => trade + Math.sign(slopes[i]) * strides[i]);
    point = step.nearest(box, target, point);
  }
  return undefined;
}
