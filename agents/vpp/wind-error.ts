import { toWatts } from '../../protocol/values.js';
import { randomStream, standardNormal } from '../common/random.js';

/** Planned curtailment below this share of the forecast is rounding, not a plan. */
const CURTAILMENT_SHARE = 1e-4;

/** `max(0, forecast·(1 + σ·z))`. The draws depend on the seed and the sample alone, so every tariff faces the same. */
export function actualWind(
  forecast: readonly number[],
  windError: number,
  seed: string,
  sample: number,
): number[] {
  const random = randomStream(seed, sample);
  return forecast.map((expected) => Math.max(0, expected * (1 + windError * standardNormal(random))));
}

/** `scheduled − delivered` in watts: positive is a shortage. */
export function imbalanceWatts(
  forecast: readonly number[],
  scheduled: readonly number[],
  actual: readonly number[],
): number[] {
  return forecast.map((expected, t) => {
    if (actual[t] === expected) return 0;
    const isCurtailing = expected - scheduled[t] > CURTAILMENT_SHARE * expected;
    return toWatts(scheduled[t] - (isCurtailing ? Math.min(actual[t], scheduled[t]) : actual[t]));
  });
}
