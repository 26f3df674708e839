import { square } from '../../../agents/common/numbers.js';
import type { Random } from '../../../agents/common/random.js';

export const round = (value: number): number => Math.round(value * 1000) / 1000 + 0;

export const bump = (hour: number, centre: number, width: number): number =>
  Math.exp(-square((hour - centre) / width));

export function drawer(random: Random): (low: number, high: number) => number {
  return (low, high) => round(low + (high - low) * random());
}

/** What all VPPs of a generated day share. */
export interface Weather {
  hours: number[];
  windShare: number[];
  typicalPrice: number;
}
