import { isNear, least, most } from '../agreement.js';
import type { Curve } from './lines.js';
import { agreeing, errorOf, type Evidence, type Slope } from './slopes.js';
import { type Piece, slopeOf, supplyAt } from './trace.js';

/** A total that lies above a line, beyond one of its ends: a turbine may have started or stopped on the way. */
interface Departure {
  step: number;
  end: number;
  price: number;
  excess: number;
  error: number;
  lineSlope: number;
}

/** A kink at which the supply steepens by `slope`. No total was seen on its lines between `low` and `high`. */
export interface Start {
  slope: number;
  price: number;
  low: number;
  high: number;
  votes: number;
}

/** These two bound the work on a long run. */
const POINTS_PER_END = 24;
const SLOPES_TRIED = 64;
/** A kink needs this many different prices, from at least two steps, that each place it within this share. */
const LEAST_VOTES = 5;
const SHARPNESS = 1e-4;
const SAME_KINK = 0.001;
export const SAME_SLOPE = 0.01;
/** Kinks crowd as the fleet grows. Divided by its size, this is the share of the price within which one is likely alone. */
const FLEET_GAP = 0.25;

function departuresFrom({ points, lines }: Curve, tolerance: number): Departure[] {
  return lines.flatMap((line) => {
    const [first, last] = [points.indexOf(line.from), points.indexOf(line.to)];
    const beyond = [
      ...points.slice(Math.max(0, first - POINTS_PER_END), first),
      ...points.slice(last + 1, last + 1 + POINTS_PER_END),
    ];
    return beyond.flatMap(({ price, supply }) => {
      const end = price < line.to.price ? line.from.price : line.to.price;
      const excess = supply - supplyAt(line, price);
      const error = tolerance + errorOf(line, tolerance) * Math.abs(price - end);
      return excess > 20 * tolerance
        ? [{ step: line.step, end, price, excess, error, lineSlope: slopeOf(line) }]
        : [];
    });
  });
}

/** If a turbine of this slope explains a departure, that gives its starting price. A true one repeats from step to step. */
function startsOf(slope: Slope, departures: readonly Departure[]): Start[] {
  const votes: { value: number; error: number; departure: Departure }[] = [];
  for (const departure of departures) {
    const { end, price, excess, lineSlope } = departure;
    const distance = excess / slope.value;
    const error = (departure.error + slope.error * distance) / slope.value;
    if (distance > Math.abs(price - end) + 3 * error || error > SHARPNESS * end) continue;
    // Going down in price, only a turbine that is part of the line can stop.
    if (price < end && lineSlope < (1 - SAME_SLOPE) * slope.value) continue;
    votes.push({ value: price > end ? price - distance : price + distance, error, departure });
  }
  return agreeing(votes, LEAST_VOTES).flatMap((group) => {
    const seen = group.map(({ departure }) => departure);
    const count = new Set(seen.map(({ price }) => price)).size;
    if (count < LEAST_VOTES || seen.every(({ step }) => step === seen[0].step)) return [];
    const low = most(seen.map(({ price, end }) => Math.min(price, end)));
    const high = least(seen.map(({ price, end }) => Math.max(price, end)));
    return [{ slope: slope.value, price: group[0].value, low, high, votes: count }];
  });
}

/** The turbines whose starting prices show in the lines of several steps. None starts where the fleet's curve is `straight`. */
export function repeatedStarts(
  { curves, slopes }: Evidence,
  straight: readonly Piece[],
  fleetSize: number,
  tolerance: number,
): Start[] {
  const mayBend = (low: number, high: number): boolean =>
    !straight.some(({ from, to }) => (1 + SAME_KINK) * from.price < low && (1 + SAME_KINK) * high < to.price);
  const departures = curves
    .flatMap((curve) => departuresFrom(curve, tolerance))
    .filter(({ end, price }) => mayBend(Math.min(end, price), Math.max(end, price)));
  const all = slopes
    .toSorted((a, b) => b.length - a.length)
    .slice(0, SLOPES_TRIED)
    .flatMap(([sharpest]) => startsOf(sharpest, departures))
    .filter(({ price, low, high }) => high - low <= (FLEET_GAP / fleetSize) * high && mayBend(price, price))
    .sort((a, b) => b.votes - a.votes);
  // Close to a kink, a slope that is nearly right gathers votes too. So does a turbine that a ramp limit lets go.
  const best: Start[] = [];
  for (const start of all) {
    const isRepeated = ({ price, slope }: Start): boolean =>
      isNear(price, start.price, SAME_KINK) || isNear(slope, start.slope, SAME_SLOPE);
    if (!best.some(isRepeated)) best.push(start);
  }
  // Two turbines that start in one gap look like a single one between them.
  return best.filter(
    (start) =>
      !best.some(
        (other) =>
          other !== start &&
          start.low < other.price &&
          other.price < start.high &&
          other.high - other.low < start.high - start.low,
      ),
  );
}
