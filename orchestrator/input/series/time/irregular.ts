import type { Span } from './spans.js';
import { MINUTE } from './stamps.js';
import { commonest, type Timeline } from './timeline.js';

/**
 * If the sorted spans keep to no grid, lets each hold until the next, or since the last if times are ends.
 * A silence that is too long stays a gap. Tells whether they were irregular.
 */
export function fitIrregularRows(sorted: Span[], { marks, longestRow }: Timeline): boolean {
  const spans = sorted.filter(({ start, end }) => end > start);
  const times = spans.map((span) => span[marks]);
  const gaps = times.slice(1).map((time, n) => time - times[n]);
  const steps = gaps.filter((gap) => gap > 0).sort((a, b) => a - b);
  const usual = commonest(steps);
  if (usual === undefined) return false;
  const isScattered = steps.filter((gap) => gap === usual).length < steps.length / 2;
  if (!isScattered && steps.every((gap) => gap % usual === 0)) return false;
  const median = steps[steps.length >> 1];
  const lengths = spans.map(({ start, end }) => end - start);
  spans.forEach((span, n) => {
    const gap =
      gaps[marks === 'start' ? n : n - 1] ?? (isScattered ? Math.max(median, lengths[n]) : lengths[n]);
    // Among rows on a grid, twice the spacing is a missing row.
    const longest = longestRow ?? (isScattered ? Math.max(60 * MINUTE, 1.5 * median) : 1.5 * lengths[n]);
    if (gap <= 0 || gap > longest) return;
    if (marks === 'start') span.end = span.start + gap;
    else span.start = span.end - gap;
  });
  return true;
}
