import { SURVEY_ROUNDS } from '../../agents/dso/search/survey/search.js';
import { InputError } from '../../protocol/errors.js';
import { LIMITS } from '../../protocol/limits.js';
import type { NoisePlan } from '../../protocol/privacy.js';
import type { Scenario } from '../input/scenario/schema.js';
import type { Plan } from './plan.js';

/** From a kilowatt per VPP on, a sum of discrete Gaussians is as private as one, to far below a number's precision. */
const LEAST_OWN_SIGMA = 1e-3;

/** The δ at ε that ρ-zCDP implies (Canonne, Kamath and Steinke 2020, corollary 13). Every order α gives a valid one. */
export function deltaOf(epsilon: number, rho: number): number {
  const logDelta = (alpha: number): number =>
    (alpha - 1) * (alpha * rho - epsilon + Math.log1p(-1 / alpha)) - Math.log(alpha);
  let [low, high] = [1 + 1e-9, (epsilon + 1) / (2 * rho) + 2];
  for (let step = 0; step < 200; step++) {
    const third = (high - low) / 3;
    if (logDelta(low + third) > logDelta(high - third)) low += third;
    else high -= third;
  }
  return Math.exp(logDelta(low));
}

/** The largest ρ that keeps (ε, δ), approached from below. */
export function rhoOf(epsilon: number, delta: number): number {
  let [safe, unsafe] = [1e-12, 1e7];
  for (let step = 0; step < 100; step++) {
    const middle = Math.sqrt(safe * unsafe);
    if (deltaOf(epsilon, middle) <= delta) safe = middle;
    else unsafe = middle;
  }
  return safe;
}

/** The tariffs whose totals a day releases: on a feeder the unlimited one, the baseline and the rounds. */
function releasesPerDay({ dso, network }: Scenario, { evaluate, hasOwnSearch }: Plan): number {
  const first = network?.control === 'limits' ? 2 : 1;
  if (evaluate) return first;
  return (
    first + (dso.method === 'curves' && !hasOwnSearch ? Math.min(dso.rounds, SURVEY_ROUNDS) : dso.rounds)
  );
}

/**
 * The noise for a whole run. Releases compose by adding `ρ = sensitivity²/2σ²`. Replacing one VPP swaps one non-negative
 * vector of length at most `clip·√steps` for another, so that a release's sensitivity is √2 times that length.
 * Settlement is clipped to zero: it releases nothing, and only lets each VPP record its own imbalances.
 */
export function planNoise(plan: Plan): NoisePlan {
  const { days, evaluate } = plan;
  const [{ privacy, uncertainty, vpps }] = days;
  const steps = Math.max(...days.map(({ grid }) => grid.buyPrice.length));
  const clip = Math.floor(privacy.clip * 1e6) / 1e6;
  const releases = releasesPerDay(days[0], plan) * days.length;
  const needed = clip * Math.sqrt((steps * releases) / rhoOf(privacy.epsilon, privacy.delta));
  if (needed > 50 * LIMITS.megawatts)
    throw new InputError(
      `privacy.epsilon ${privacy.epsilon} needs noise of ${needed.toPrecision(2)} MW, too much to sum exactly. Raise it, or lower privacy.clip`,
    );
  const sigma = Math.ceil(Math.max(needed, LEAST_OWN_SIGMA * Math.sqrt(vpps.length)) * 1e6) / 1e6;
  return {
    tariff: { clip, sigma, releases },
    settlement: { clip: 0, sigma: 0, releases: evaluate ? 0 : 2 * uncertainty.samples * days.length },
    isDiscrete: true,
  };
}
