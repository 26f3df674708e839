import { InputError } from '../../protocol/errors.js';
import { LIMITS } from '../../protocol/limits.js';
import type { Mechanism, NoisePlan } from '../../protocol/privacy.js';
import type { Scenario } from '../input/scenario/schema.js';

/** The share of μ² that settlement gets. The search, which decides the tariff, gets the rest. */
const SETTLEMENT_SHARE = 0.1;
/** Below a kilowatt per VPP, rounding to whole watts would no longer be negligible. */
const LEAST_OWN_SIGMA = 1e-3;

/** log Φ(x), to full precision far into the tail, where the usual approximations have only absolute accuracy. */
function logNormalCdf(x: number): number {
  if (x > 0) return Math.log1p(-Math.exp(logNormalCdf(-x)));
  const logDensity = -(x * x + Math.log(2 * Math.PI)) / 2;
  if (x < -2) {
    let fraction = -x;
    for (let k = 200; k > 0; k--) fraction = -x + k / fraction;
    return logDensity - Math.log(fraction);
  }
  let series = 0;
  for (let k = 1, term = x; k < 120; k += 2, term *= (x * x) / k) series += term;
  return Math.log(0.5 + Math.exp(logDensity) * series);
}

/** The exact δ at ε of Gaussian noise whose sensitivity is μ standard deviations (Balle and Wang, ICML 2018). */
export function deltaOf(epsilon: number, mu: number): number {
  return (
    Math.exp(logNormalCdf(mu / 2 - epsilon / mu)) - Math.exp(epsilon + logNormalCdf(-mu / 2 - epsilon / mu))
  );
}

/** The largest μ that keeps (ε, δ), approached from below. */
export function muOf(epsilon: number, delta: number): number {
  let [safe, unsafe] = [1e-9, 1e5];
  for (let step = 0; step < 100; step++) {
    const middle = Math.sqrt(safe * unsafe);
    if (deltaOf(epsilon, middle) <= delta) safe = middle;
    else unsafe = middle;
  }
  return safe;
}

/**
 * The noise for a whole run. Adaptive Gaussian releases compose exactly, by adding μ² (Dong, Roth and Su, 2022).
 * Replacing one VPP swaps one non-negative vector of length at most `clip·√steps` for another, so that a release's
 * sensitivity is √2 times that length.
 */
export function planNoise(days: readonly Scenario[], isEvaluation: boolean): NoisePlan {
  const [{ privacy, dso, uncertainty, vpps }] = days;
  const steps = Math.max(...days.map(({ grid }) => grid.buyPrice.length));
  const mu = muOf(privacy.epsilon, privacy.delta);
  const mechanism = (megawatts: number, releasesPerDay: number, share: number): Mechanism => {
    const clip = Math.floor(megawatts * 1e6) / 1e6;
    const releases = releasesPerDay * days.length;
    if (clip === 0 || releases === 0) return { clip, sigma: 0, releases };
    const needed = (clip * Math.sqrt(2 * steps * releases)) / (mu * Math.sqrt(share));
    if (needed > 50 * LIMITS.megawatts)
      throw new InputError(
        `privacy.epsilon ${privacy.epsilon} needs noise of ${needed.toPrecision(2)} MW, too much to sum exactly. Raise it, or lower privacy.clip`,
      );
    return {
      clip,
      sigma: Math.ceil(Math.max(needed, LEAST_OWN_SIGMA * Math.sqrt(vpps.length)) * 1e6) / 1e6,
      releases,
    };
  };
  if (isEvaluation) return { tariff: mechanism(privacy.clip, 1, 1), settlement: mechanism(0, 0, 0) };
  return {
    tariff: mechanism(privacy.clip, 1 + dso.rounds, 1 - SETTLEMENT_SHARE),
    settlement: mechanism(privacy.clip * uncertainty.windError, 2 * uncertainty.samples, SETTLEMENT_SHARE),
  };
}
