import { z } from 'zod';
import { LIMITS } from './limits.js';

export const idSchema = z
  .string()
  .regex(
    new RegExp(`^[A-Za-z0-9][A-Za-z0-9_-]{0,${LIMITS.idLength - 1}}$`),
    `must be 1 to ${LIMITS.idLength} letters, digits, "-" or "_", starting with a letter or digit, because it becomes part of NATS subjects and file names`,
  );

export const moneySchema = z.number().min(-LIMITS.money).max(LIMITS.money);
export const costSchema = z.number().min(0).max(LIMITS.money);
export const powerSchema = z.number().min(0).max(LIMITS.megawatts);
export const energySchema = z.number().min(0).max(1e9);
export const efficiencySchema = z.number().min(0.01).max(1);
export const shareSchema = z.number().min(0).max(1);

export function perStep<T extends z.ZodType>(value: T): z.ZodArray<T> {
  return z.array(value).min(1).max(LIMITS.steps);
}

export const pricesSchema = z.strictObject({
  buyPrice: perStep(moneySchema),
  sellPrice: perStep(moneySchema),
});
export type Prices = z.infer<typeof pricesSchema>;

/** The exchanges whose dispatch the parties keep. `incentiveOnly` is round 1. */
export const outcomeNameSchema = z.enum(['baseline', 'incentiveOnly', 'optimized', 'evaluated', 'unlimited']);
export type OutcomeName = z.infer<typeof outcomeNameSchema>;

/**
 * Counts the changes of solver. Two editions may answer a request with different optima, a watt or a gap apart, so journals
 * and private files say which one wrote them. A file that names none is of edition 1.
 */
export const EDITION = 3;

export const WATTS_PER_MEGAWATT = 1e6;

/** Whole watts add up exactly, in any order. */
export function toWatts(megawatts: number): number {
  return Math.round(megawatts * WATTS_PER_MEGAWATT) + 0; // adding zero turns -0 into 0
}

export function toMegawatts(watts: number): number {
  return watts / WATTS_PER_MEGAWATT;
}
