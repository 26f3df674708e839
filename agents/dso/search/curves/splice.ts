import { argMax } from '../../../common/numbers.js';
import type { Market, Sample } from './market.js';

/** The share of the band's width that a MW of disagreement at a seam is expected to cost. */
const SEAM_COST = 0.2;

/** A seam is harmless if the two tariffs got the same answer on either side of it. */
function seamCost({ width }: Market, a: Sample, b: Sample, t: number): number {
  const apart = (step: number): number =>
    Math.abs(a.quantities[2 * step] - b.quantities[2 * step]) +
    Math.abs(a.quantities[2 * step + 1] - b.quantities[2 * step + 1]);
  return SEAM_COST * width[t] * Math.min(apart(t - 1), apart(t));
}

/** Joins the stretches in which each played tariff earned most, by dynamic programming. Ties go to the first. */
export function splice(
  market: Market,
  samples: readonly Sample[],
): { prices: Float64Array; expected: number } {
  let paths = samples.map((sample) => ({ expected: sample.rates[0], sources: [sample] }));
  for (let t = 1; t < market.steps; t++) {
    const earlier = paths;
    paths = samples.map((sample) => {
      const values = earlier.map(({ expected }, k) => expected - seamCost(market, samples[k], sample, t));
      const best = argMax(values);
      return { expected: values[best] + sample.rates[t], sources: [...earlier[best].sources, sample] };
    });
  }
  const { expected, sources } = paths[argMax(paths.map((path) => path.expected))];
  return { expected, prices: samples[0].prices.map((_, node) => sources[node >> 1].prices[node]) };
}
