import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { SettlementTerms } from '../../protocol/market.js';
import type { TradeLimits } from '../../protocol/personal.js';
import { toMegawatts, toWatts } from '../../protocol/values.js';
import { realPower, square, sum, times } from '../common/numbers.js';
import { normalFrom, standardNormal } from '../common/random.js';
import { forEachStream } from '../common/uniforms.js';

/** Planned curtailment below this share of the forecast is rounding, not a plan. */
const CURTAILMENT_SHARE = 1e-4;

type WindTerms = Pick<SettlementTerms, 'windError' | 'persistence' | 'common'>;

/** All VPPs of a host draw the same, so the latest seed's are kept. */
let known = { seed: '', steps: 0, shocks: [] as number[][] };

/** From a hash and not from a generator, so that a VPP in any language can draw the same. */
function commonShocks(seed: string, sample: number, steps: number): number[] {
  if (known.seed !== seed || known.steps !== steps) known = { seed, steps, shocks: [] };
  return (known.shocks[sample] ??= times(steps, (step) => {
    const digest = createHash('sha256').update(`${seed}:${sample}:${step}`).digest();
    let offset = 0;
    return standardNormal(() => digest.readUInt32BE(4 * offset++) / 0x1_0000_0000);
  }));
}

/**
 * `max(0, forecast·(1 + σ·z))`, with `z = √ρ·common + √(1 − ρ)·own` and both parts AR(1).
 * The draws depend on the seeds and the sample alone, so every tariff faces the same. They come sample after sample.
 */
export function drawWind(
  forecast: readonly number[],
  { windError, persistence, common }: WindTerms,
  dt: number,
  seed: string,
  first: number,
  count: number,
): Float64Array {
  const kept = persistence ? realPower(persistence, dt) : 0;
  const fresh = Math.sqrt(1 - square(kept));
  const actual = new Float64Array(count * forecast.length);
  let k = 0;
  forEachStream(2 * forecast.length, seed, [first, first + count], (uniforms, sample) => {
    const shared = common && commonShocks(common.seed, sample, forecast.length);
    for (let t = 0, error = 0; t < forecast.length; t++) {
      const own = normalFrom(uniforms[2 * t], uniforms[2 * t + 1]);
      const shock = shared
        ? Math.sqrt(common.correlation) * shared[t] + Math.sqrt(1 - common.correlation) * own
        : own;
      error = t === 0 ? shock : kept * error + fresh * shock;
      actual[k++] = Math.max(0, forecast[t] * (1 + windError * error));
    }
  });
  return actual;
}

/** A thread keeps so much wind from the baseline's settlement for the next, which spares it half of all draws. */
const MOST_KEPT_BYTES = 512 * 1024 * 1024;
const keptWind = new Map<string, { draw: Parameters<typeof drawWind>; wind: Float64Array }>();
let keptBytes = 0;

/** `drawWind`, which with `comesAgain` is kept for one more call with the same arguments. */
export function windFor(comesAgain: boolean, ...draw: Parameters<typeof drawWind>): Float64Array {
  const [, , , seed] = draw;
  const earlier = keptWind.get(seed);
  const wind = earlier && isDeepStrictEqual(earlier.draw, draw) ? earlier.wind : drawWind(...draw);
  keptWind.delete(seed);
  keptBytes -= earlier?.wind.byteLength ?? 0;
  if (comesAgain && keptBytes + wind.byteLength <= MOST_KEPT_BYTES) {
    keptWind.set(seed, { draw, wind });
    keptBytes += wind.byteLength;
  }
  return wind;
}

export function isCurtailed(forecast: number, scheduled: number): boolean {
  return forecast - scheduled > CURTAILMENT_SHARE * forecast;
}

/** `scheduled − delivered` in watts: positive is a shortage. */
export function imbalanceWatts(forecast: number, scheduled: number, actual: number): number {
  if (actual === forecast) return 0;
  return toWatts(scheduled - (isCurtailed(forecast, scheduled) ? Math.min(actual, scheduled) : actual));
}

/** Those of the wind of several samples, one after another. */
export function sampleImbalances(
  forecast: readonly number[],
  scheduled: readonly number[],
  wind: Float64Array,
): number[] {
  const watts = new Array<number>(wind.length);
  for (let k = 0; k < wind.length;)
    for (let t = 0; t < forecast.length; t++, k++)
      watts[k] = imbalanceWatts(forecast[t], scheduled[t], wind[k]);
  return watts;
}

/** Imbalances in watts, sample after sample, once the wind that would take a trade below its `minTrade` is curtailed. */
export function curtailedTo(
  { minTrade }: TradeLimits,
  trade: readonly number[],
  watts: readonly number[],
): number[] {
  const least = trade.map((power, t) => Math.min(0, toWatts(minTrade[t] - power)) + 0);
  return watts.map((imbalance, k) => Math.max(imbalance, least[k % trade.length]));
}

/** The MWh that shortages add beyond `maxTrade`, over all samples. Missing wind cannot be curtailed, and nothing is dispatched again. */
export function shortageBeyond(
  { maxTrade }: TradeLimits,
  trade: readonly number[],
  watts: readonly number[],
  dt: number,
): number {
  const most = trade.map((power, t) => Math.max(0, toWatts(maxTrade[t] - power)));
  return toMegawatts(sum(watts.map((imbalance, k) => Math.max(0, imbalance - most[k % trade.length])))) * dt;
}
