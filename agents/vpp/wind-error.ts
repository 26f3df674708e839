import { createHash } from 'node:crypto';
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
 * The draws depend on the seeds and the sample alone, so every tariff faces the same.
 */
function forEachSample(
  forecast: readonly number[],
  { windError, persistence, common }: WindTerms,
  dt: number,
  seed: string,
  samples: [first: number, end: number],
  take: (actual: Float64Array) => void,
): void {
  const kept = persistence ? realPower(persistence, dt) : 0;
  const fresh = Math.sqrt(1 - square(kept));
  const actual = new Float64Array(forecast.length);
  forEachStream(2 * forecast.length, seed, samples, (uniforms, sample) => {
    const shared = common && commonShocks(common.seed, sample, forecast.length);
    for (let t = 0, error = 0; t < forecast.length; t++) {
      const own = normalFrom(uniforms[2 * t], uniforms[2 * t + 1]);
      const shock = shared
        ? Math.sqrt(common.correlation) * shared[t] + Math.sqrt(1 - common.correlation) * own
        : own;
      error = t === 0 ? shock : kept * error + fresh * shock;
      actual[t] = Math.max(0, forecast[t] * (1 + windError * error));
    }
    take(actual);
  });
}

export function actualWind(
  forecast: readonly number[],
  terms: WindTerms,
  dt: number,
  seed: string,
  sample: number,
): number[] {
  let drawn: number[] = [];
  forEachSample(forecast, terms, dt, seed, [sample, sample + 1], (actual) => (drawn = [...actual]));
  return drawn;
}

export function isCurtailed(forecast: number, scheduled: number): boolean {
  return forecast - scheduled > CURTAILMENT_SHARE * forecast;
}

/** `scheduled − delivered` in watts: positive is a shortage. */
export function imbalanceWatts(forecast: number, scheduled: number, actual: number): number {
  if (actual === forecast) return 0;
  return toWatts(scheduled - (isCurtailed(forecast, scheduled) ? Math.min(actual, scheduled) : actual));
}

/** Those of `count` samples from `first` on, one after another. */
export function sampleImbalances(
  { forecast, scheduled }: Record<'forecast' | 'scheduled', readonly number[]>,
  terms: WindTerms,
  dt: number,
  seed: string,
  first: number,
  count: number,
): number[] {
  const watts = new Array<number>(count * forecast.length);
  let k = 0;
  forEachSample(forecast, terms, dt, seed, [first, first + count], (actual) => {
    for (let t = 0; t < forecast.length; t++)
      watts[k++] = imbalanceWatts(forecast[t], scheduled[t], actual[t]);
  });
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
