import { bisect, quantileSorted, sampleStandardDeviation } from 'simple-statistics';
import { square } from '../../agents/common/numbers.js';

/** P(|T| ≤ t) for Student's t with whole degrees of freedom: Abramowitz and Stegun, 26.7.3 and 26.7.4. */
export function studentCoverage(t: number, degrees: number): number {
  const angle = Math.atan(t / Math.sqrt(degrees));
  const isOdd = degrees % 2 === 1;
  let term = isOdd ? Math.cos(angle) : 1;
  let series = 0;
  for (let k = isOdd ? 3 : 2; k <= degrees; k += 2) {
    series += term;
    term *= (square(Math.cos(angle)) * (k - 1)) / k;
  }
  return isOdd ? (2 / Math.PI) * (angle + Math.sin(angle) * series) : Math.sin(angle) * series;
}

/** The 95% interval of a mean. One sample gives none. */
export function confidenceInterval(values: readonly number[], mean: number): [number, number] | undefined {
  if (values.length < 2) return undefined;
  const t = bisect((x) => studentCoverage(x, values.length - 1) - 0.95, 1, 13, 100, 1e-9);
  const deviation = sampleStandardDeviation(values.map((value) => value - values[0]));
  const halfWidth = (t * deviation) / Math.sqrt(values.length);
  return [mean - halfWidth, mean + halfWidth];
}

export function quartiles(values: readonly number[]): [number, number, number] {
  const sorted = values.toSorted((a, b) => a - b);
  return [quantileSorted(sorted, 0.25), quantileSorted(sorted, 0.5), quantileSorted(sorted, 0.75)];
}
