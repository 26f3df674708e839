import { z } from 'zod';
import { LIMITS } from '../../protocol/limits.js';
import { perStep } from '../../protocol/values.js';

export type Quantity = 'power' | 'price' | 'ratio' | 'carbon';

/** kg per MWh. No fuel comes near it, so more is a mistake of units. */
export const MOST_CARBON = 10_000;

/** A setting with a value per step. A scenario may give it as one number, a list or a column of a table. */
export interface SeriesKind {
  quantity: Quantity;
  least: number;
  most: number;
  meaning: string;
  /** The value of every step where a scenario gives none. */
  fallback?: number;
  /** A floor on a state at the end of a step, not a mean over it. A table's rows are neither averaged nor held. */
  isLevel?: boolean;
}

export const SERIES_KINDS = z.registry<SeriesKind>();

export function seriesSetting(kind: SeriesKind): z.ZodArray<z.ZodNumber> {
  return perStep(z.number().min(kind.least).max(kind.most)).register(SERIES_KINDS, kind);
}

export function powerSeries(meaning: string, fallback?: number): z.ZodArray<z.ZodNumber> {
  return seriesSetting({ quantity: 'power', least: 0, most: LIMITS.megawatts, meaning, fallback });
}

export function levelSeries(meaning: string): z.ZodArray<z.ZodNumber> {
  return seriesSetting({ quantity: 'ratio', least: 0, most: 1, meaning, fallback: 0, isLevel: true });
}

export function shareSeries(meaning: string, fallback?: number): z.ZodArray<z.ZodNumber> {
  return seriesSetting({ quantity: 'ratio', least: 0, most: 1, meaning, fallback });
}

/** Two days' settings as those of one long day. Every list in them is a series, and all else is the same on both. */
export function joinSeries<T>(today: T, tomorrow: T): T {
  if (Array.isArray(today)) return today.concat(tomorrow) as T;
  if (typeof today !== 'object' || today === null) return today;
  const entries = Object.entries(today).map(([key, value]: [string, unknown]) => [
    key,
    joinSeries(value, tomorrow[key as keyof T]),
  ]);
  return Object.fromEntries(entries) as T;
}
