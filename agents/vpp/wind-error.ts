import { createHash } from 'node:crypto';
import type { SettlementTerms } from '../../protocol/market.js';
import type { TradeLimits } from '../../protocol/personal.js';
import { toMegawatts, toWatts } from '../../protocol/values.js';
import { realPower, square, sum, times } from '../common/numbers.js';
import { standardNormal } from '../common/random.js';
import { firstUniforms } from '../common/uniforms.js';

/** Planned curtailment below this share of the forecast is rounding, not a plan. */
const CURTAILMENT_SHARE = 1e-4;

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
export function actualWind(
  forecast: readonly number[],
  { windError, persistence, common }: Pick<SettlementTerms, 'windError' | 'persistence' | 'common'>,
  dt: number,
  seed: string,
  sample: number,
): number[] {
  const uniforms = firstUniforms(2 * forecast.length, seed, sample);
  let drawn = 0;
  const random = (): number => uniforms[drawn++];
  const kept = persistence ? realPower(persistence, dt) : 0;
  const shared = common ? commonShocks(common.seed, sample, forecast.length) : [];
  let error = 0;
  return forecast.map((expected, t) => {
    const own = standardNormal(random);
    const shock = common
      ? Math.sqrt(common.correlation) * shared[t] + Math.sqrt(1 - common.correlation) * own
      : own;
    error = t === 0 ? shock : kept * error + Math.sqrt(1 - square(kept)) * shock;
    return Math.max(0, expected * (1 + windError * error));
  });
}

export function isCurtailed(forecast: number, scheduled: number): boolean {
  return forecast - scheduled > CURTAILMENT_SHARE * forecast;
}

/** `scheduled − delivered` in watts: positive is a shortage. */
export function imbalanceWatts(
  forecast: readonly number[],
  scheduled: readonly number[],
  actual: readonly number[],
): number[] {
  return forecast.map((expected, t) => {
    if (actual[t] === expected) return 0;
    return toWatts(
      scheduled[t] - (isCurtailed(expected, scheduled[t]) ? Math.min(actual[t], scheduled[t]) : actual[t]),
    );
  });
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
