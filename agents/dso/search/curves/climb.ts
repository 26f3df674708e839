import { clamp, realPower, times } from '../../../common/numbers.js';
import type { Random } from '../../../common/random.js';
import { type Market, rateAt } from './market.js';
import type { Surrogate } from './surrogate.js';

const MOVES_PER_STEP = 150;
/** Bounds the work on days of many steps. */
const MOST_MOVES = 5000;
const BLOCK_CHANCE = 0.25;
const LONGEST_BLOCK_HOURS = 4;
/** A slight pull of an idle price toward where trade begins, which is the only place where it can earn. */
const IDLE_PULL = 1e-3;

export interface TrustRegion {
  /** How far each step's prices may move, in widths of the band. */
  radii: readonly number[];
  /** The model's likely error per width moved, in MW. */
  error: number;
  /** The typical response to a move across the band, in MW. */
  scale: number;
}

/** Moves the surrogate's prices uphill in predicted revenue, by shrinking random moves of single steps and of blocks. */
export function climb(
  market: Market,
  surrogate: Surrogate,
  { radii, error, scale }: TrustRegion,
  random: Random,
): void {
  const { steps, stepsPerHour, low, high, width } = market;
  const { prices, quantities, reach, setPrice } = surrogate;
  const start = prices.slice();
  const pull = prices.map((_, node) =>
    quantities[node] === 0 ? IDLE_PULL * scale * (node % 2 === 0 ? -1 : 1) : 0,
  );
  const valueAt = (t: number): number =>
    rateAt(market, t, prices, quantities, error * Math.min(radii[t], 0.3)) +
    pull[2 * t] * prices[2 * t] +
    pull[2 * t + 1] * prices[2 * t + 1];
  const moved = (node: number, change: number): number => {
    const t = node >> 1;
    const limit = radii[t] * width[t];
    return clamp(clamp(prices[node] + change, start[node] - limit, start[node] + limit), low[t], high[t]);
  };
  const values = Float64Array.from(times(steps, valueAt));
  const [tried, before] = [values.slice(), prices.slice()];
  const free = times(steps, (t) => t).filter((t) => radii[t] > 0 && high[t] > low[t]);
  const moves = Math.min(MOST_MOVES, MOVES_PER_STEP * free.length);

  for (let move = 0; move < moves; move++) {
    const first = free[move % free.length];
    const extra = random() < BLOCK_CHANCE ? 1 + Math.floor(random() * LONGEST_BLOCK_HOURS * stepsPerHour) : 0;
    const last = Math.min(steps - 1, first + extra);
    const size =
      (4 * random() - 2) * radii[first] * width[first] * realPower(0.02, random() * (0.3 + move / moves));
    const kind = random();
    const buyChange = kind < 0.35 || kind >= 0.7 ? size : 0;
    const sellChange = kind < 0.35 ? 0 : kind < 0.85 ? size : size * (4 * random() - 2);
    for (let t = first; t <= last; t++) {
      let buy = moved(2 * t, buyChange);
      let sell = moved(2 * t + 1, sellChange);
      // A price that meets the other one pushes it along.
      if (sell > buy) buy = sell = sellChange === 0 ? buy : buyChange === 0 ? sell : (buy + sell) / 2;
      setPrice(2 * t, buy);
      setPrice(2 * t + 1, sell);
    }
    const [from, to] = [Math.max(0, first - reach), Math.min(steps, last + reach + 1)];
    let gain = 0;
    for (let t = from; t < to; t++) gain += (tried[t] = valueAt(t)) - values[t];
    const isBetter = gain > 1e-12 * scale * width[first];
    if (isBetter) for (let t = from; t < to; t++) values[t] = tried[t];
    for (let node = 2 * first; node < 2 * last + 2; node++) {
      if (isBetter) before[node] = prices[node];
      else setPrice(node, before[node]);
    }
  }
}
