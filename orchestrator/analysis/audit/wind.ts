import { mean, square, sum, times } from '../../../agents/common/numbers.js';
import { type Estimate, unrevealed } from './record.js';

/** One tariff's imbalances in MW, per step and sample. Positive is a shortage. */
export interface Settlement {
  sellPrice: readonly number[];
  imbalances: number[][];
}

const meanSquare = (values: readonly number[]): number => mean(values.map((value) => square(value)));

/** The mean of a measure of the imbalance per MW of forecast, which the floor at zero wind cuts off. */
function expected(measure: (imbalance: number) => number, windError: number): number {
  const nodes = times(241, (k) => (k - 120) / 20);
  const weights = nodes.map((z) => Math.exp(-square(z) / 2));
  return sum(nodes.map((z, k) => weights[k] * measure(Math.max(-1, windError * z)))) / sum(weights);
}

/**
 * Takes total shortage plus total surplus. In that sum no VPP's error cancels another's, so its mean is in proportion to
 * the fleet's forecast, and the more VPPs the surer. At a negative price wind is curtailed.
 */
export function fitFleetWind(settlements: readonly Settlement[], windError: number): (number | null)[] {
  if (settlements.length === 0 || windError === 0) return [];
  const perMegawatt = expected(Math.abs, windError);
  return settlements[0].sellPrice.map((_, t) => {
    const samples = settlements.flatMap(({ sellPrice, imbalances }) =>
      sellPrice[t] < 0 ? [] : imbalances[t],
    );
    return samples.length > 0 ? mean(samples) / perMegawatt : null;
  });
}

export interface WindEvidence {
  settlements: readonly Settlement[];
  windError: number;
  /** How many VPPs the imbalances are summed over, and the standard deviation of the noise on that sum. */
  fleetSize: number;
  noise: number;
}

/** Imbalances scatter in proportion to the forecast, except where a VPP curtails: then it never has a surplus. */
export function fitWind({ settlements, windError, fleetSize, noise }: WindEvidence): Estimate {
  if (settlements.length === 0) return unrevealed('the journal holds no imbalances');
  if (windError === 0) return unrevealed('with a windError of 0 there are no imbalances');
  const spread = Math.sqrt(expected(square, windError));
  const forecast = settlements[0].sellPrice.map((_, t) => {
    const telling = settlements.filter(({ imbalances, sellPrice }) => {
      const isCalm = imbalances[t].every((value) => value === 0);
      // Among many VPPs, some may curtail at a negative price while others show a surplus.
      const mayCurtail = sellPrice[t] < 0;
      return isCalm
        ? !mayCurtail
        : imbalances[t].some((value) => value < 0) && !(mayCurtail && fleetSize > 1);
    });
    if (telling.length === 0) return null;
    const samples = telling.flatMap(({ imbalances }) => imbalances[t]);
    const variance = meanSquare(samples) - square(noise);
    const standardError = square(noise) * Math.sqrt(2 / samples.length);
    return variance < 3 * standardError ? null : Math.sqrt(variance / fleetSize) / spread;
  });
  const cause = noise > 0 ? 'noise or curtailment hides the forecast' : 'curtailment hides the forecast';
  if (forecast.every((value) => value === null)) return unrevealed(cause);
  return { estimate: forecast, ...(forecast.includes(null) && { reason: `in some steps ${cause}` }) };
}
