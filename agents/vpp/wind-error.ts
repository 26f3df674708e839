import { createHash } from 'node:crypto';
import type { SettlementTerms } from '../../protocol/market.js';
import { toWatts } from '../../protocol/values.js';
import { realPower, square } from '../common/numbers.js';
import { randomStream, standardNormal } from '../common/random.js';

/** Planned curtailment below this share of the forecast is rounding, not a plan. */
const CURTAILMENT_SHARE = 1e-4;

/** From a hash and not from a generator, so that a VPP in any language can draw the same. */
function commonShock(seed: string, sample: number, step: number): number {
  const digest = createHash('sha256').update(`${seed}:${sample}:${step}`).digest();
  let offset = 0;
  return standardNormal(() => digest.readUInt32BE(4 * offset++) / 0x1_0000_0000);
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
  const random = randomStream(seed, sample);
  const kept = persistence ? realPower(persistence, dt) : 0;
  let error = 0;
  return forecast.map((expected, t) => {
    const own = standardNormal(random);
    const shock = common
      ? Math.sqrt(common.correlation) * commonShock(common.seed, sample, t) +
        Math.sqrt(1 - common.correlation) * own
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
