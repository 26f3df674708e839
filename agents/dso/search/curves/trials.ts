import { clamp, realPower, times } from '../../../common/numbers.js';
import { type Random, standardNormal } from '../../../common/random.js';
import type { Market, Sample } from './market.js';

const SWEEP_JITTER = 0.15;
const LONGEST_WINDOW_HOURS = 8;
/** Unmoved steps between windows keep their effects apart. */
const GAP_HOURS = 3;
const SMALLEST_RADIUS = 0.01;
const WAKE_CHANCE = 0.5;

/** Steps that are tried together, and how far their prices may move. */
export interface Window {
  steps: number[];
  radius: number;
}

/** Both prices of every step at about `position` in the band: one round shows a point of every curve. */
export function sweepPrices({ steps, low, high }: Market, position: number, random: Random): Float64Array {
  const prices = times(
    steps,
    (t) => low[t] + clamp(position + SWEEP_JITTER * standardNormal(random), 0, 1) * (high[t] - low[t]),
  );
  return Float64Array.from(prices.flatMap((price) => [price, price]));
}

export function drawWindows({ steps, stepsPerHour }: Market, random: Random): Window[] {
  const [longest, gap] = [LONGEST_WINDOW_HOURS * stepsPerHour, GAP_HOURS * stepsPerHour];
  const windows: Window[] = [];
  for (let first = -Math.floor(random() * (longest + gap)); first < steps;) {
    const start = first;
    const span = times(1 + Math.floor(random() * longest), (k) => start + k);
    windows.push({
      steps: span.filter((t) => t >= 0 && t < steps),
      radius: realPower(SMALLEST_RADIUS, random()),
    });
    first += span.length + gap;
  }
  const inDay = windows.filter((window) => window.steps.length > 0);
  return inDay.length > 0
    ? inDay
    : [{ steps: times(steps, (t) => t), radius: realPower(SMALLEST_RADIUS, random()) }];
}

/** Around an idle price the response is flat, so only a jump can find where trade begins. */
function wake({ low, high }: Market, centre: Sample, prices: Float64Array, t: number, random: Random): void {
  const [buy, sell] = [2 * t, 2 * t + 1];
  const [buys, sells] = [centre.quantities[buy] !== 0, centre.quantities[sell] !== 0];
  if (buys && sells) return;
  if (buys === sells || random() < 0.3) {
    const meeting = low[t] + random() * (high[t] - low[t]);
    prices[buy] = Math.max(
      meeting + 0.3 * random() * (high[t] - meeting),
      buys ? centre.prices[buy] : -Infinity,
    );
    prices[sell] = Math.min(
      meeting - 0.3 * random() * (meeting - low[t]),
      sells ? centre.prices[sell] : Infinity,
    );
  } else {
    prices[buys ? sell : buy] = centre.prices[sell] + random() * (centre.prices[buy] - centre.prices[sell]);
  }
}

/** Moves a window's prices at random, partly as one block. */
export function shake(
  market: Market,
  centre: Sample,
  prices: Float64Array,
  { steps, radius }: Window,
  random: Random,
): void {
  const shared = [standardNormal(random), standardNormal(random)];
  for (const t of steps) {
    for (const side of [0, 1])
      prices[2 * t + side] += 0.3 * radius * market.width[t] * (shared[side] + 0.7 * standardNormal(random));
    if (random() < WAKE_CHANCE) wake(market, centre, prices, t, random);
  }
}
