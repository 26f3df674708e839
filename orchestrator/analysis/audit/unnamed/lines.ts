import { times } from '../../../../agents/common/numbers.js';
import type { Round } from '../seen-totals.js';
import { liesOn, type Piece, slopeOf, type TracePoint } from './trace.js';

/** A total at a price, with every round that showed it. */
export interface Sighting extends TracePoint {
  rounds: Round[];
}

/** Totals of one step that lie in line, by rising price. */
export interface Line extends Piece {
  step: number;
  from: Sighting;
  to: Sighting;
  points: Sighting[];
}

/** One total of one step against its price. */
export interface Curve {
  points: Sighting[];
  lines: Line[];
}

type Reading = (round: Round, step: number) => TracePoint | undefined;

/** Purchases count as negative supply, so that every curve rises. The net total has a price only if both sides share it. */
const READINGS: Reading[] = [
  ({ buyPrice, purchases }, t) => ({ price: buyPrice[t], supply: -purchases[t] }),
  ({ sellPrice, sales }, t) => ({ price: sellPrice[t], supply: sales[t] }),
  ({ buyPrice, sellPrice, purchases, sales }, t) =>
    buyPrice[t] === sellPrice[t] ? { price: buyPrice[t], supply: sales[t] - purchases[t] } : undefined,
];

/** A line begins with three points within this many places, so the work grows with the rounds and not their square. */
const REACH = 24;
/** Among a search's many totals, three fall in line by chance. */
const LEAST_POINTS = 4;
/** Prices closer than this share of the price cannot begin a line. */
const SAME_PRICE = 1e-4;

const areApart = (low: TracePoint, high: TracePoint): boolean =>
  high.price - low.price > SAME_PRICE * high.price;

function sightingsOf(rounds: readonly Round[], read: Reading, step: number, tolerance: number): Sighting[] {
  const all = rounds.flatMap((round) => {
    const point = read(round, step);
    // Below zero wind is curtailed, which hides everything else.
    return point && point.price >= 0 ? [{ price: point.price, supply: point.supply, rounds: [round] }] : [];
  });
  const distinct: Sighting[] = [];
  for (const point of all.sort((a, b) => a.price - b.price || a.supply - b.supply)) {
    const last = distinct.at(-1);
    if (last?.price === point.price && point.supply - last.supply <= tolerance)
      last.rounds.push(...point.rounds);
    else distinct.push(point);
  }
  return distinct;
}

function extend(line: Line, points: readonly Sighting[], tolerance: number): Line {
  for (const point of points) {
    if (!liesOn(line, point, tolerance)) continue;
    line.points.push(point);
    if (point.price > line.to.price) line.to = point;
  }
  return line;
}

function linesIn(points: readonly Sighting[], step: number, tolerance: number): Line[] {
  const lines: Line[] = [];
  const taken = new Set<TracePoint>();
  for (const [i, from] of points.entries()) {
    if (taken.has(from)) continue;
    const ahead = points.slice(i + 1, i + 1 + REACH).filter((point) => areApart(from, point));
    const slopes = ahead.map((to) => slopeOf({ from, to }));
    // The widest pair first, because it gives the surest slope.
    for (let k = ahead.length - 1; k > 0; k--) {
      const to = ahead[k];
      if (to.supply < from.supply - tolerance || taken.has(to)) continue;
      const isBetween = (middle: TracePoint, j: number): boolean =>
        Math.abs(slopes[j] - slopes[k]) * (middle.price - from.price) <= tolerance && areApart(middle, to);
      if (!ahead.some(isBetween)) continue;
      const line = extend({ step, from, to, points: [] }, points.slice(i), tolerance);
      if (line.points.length < LEAST_POINTS) continue;
      lines.push(line);
      // Its last point may be a kink, and begin the next line.
      for (const point of line.points.slice(0, -1)) taken.add(point);
    }
  }
  return lines;
}

/** Each step's totals against their prices, and the straight lines among them. */
export function curvesOf(rounds: readonly Round[], tolerance: number): Curve[] {
  return times(rounds.at(0)?.buyPrice.length ?? 0, (step) =>
    READINGS.map((read) => {
      const points = sightingsOf(rounds, read, step, tolerance);
      return { points, lines: linesIn(points, step, tolerance) };
    }),
  ).flat();
}
