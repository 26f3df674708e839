import type { Day, Span } from '../time/spans.js';
import { MINUTE } from '../time/stamps.js';

/** The mean of each step over time, which averages finer rows and holds coarser ones. */
export function meansOf(spans: Span[], values: number[], { steps, stepMinutes }: Day): number[] {
  const step = stepMinutes * MINUTE;
  const means = new Array<number>(steps).fill(0);
  spans.forEach(({ start, end }, n) => {
    for (let t = Math.max(0, Math.floor(start / step)); t < steps && t * step < end; t++)
      means[t] += values[n] * ((Math.min(end, (t + 1) * step) - Math.max(start, t * step)) / step);
  });
  return means;
}

/** A level applies at its row's end. A step gets the highest, once scaled, of the rows that end in it, or NaN. */
export function levelsOf(
  spans: Span[],
  values: number[],
  { steps, stepMinutes }: Day,
  scale: number,
): number[] {
  const levels = new Array<number>(steps).fill(NaN);
  spans.forEach(({ end }, n) => {
    const t = Math.ceil(end / (stepMinutes * MINUTE)) - 1;
    if (t < steps && !(levels[t] * scale >= values[n] * scale)) levels[t] = values[n];
  });
  return levels;
}
