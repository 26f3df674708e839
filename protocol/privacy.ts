import { z } from 'zod';
import { LIMITS } from './limits.js';

export const PRIVACY_MODES = ['open', 'secure-sum', 'noisy'] as const;

export const privacySettingsSchema = z.strictObject({
  mode: z.enum(PRIVACY_MODES).default('open').describe('What the DSO receives'),
  epsilon: z.number().min(1e-3).max(1e6).default(8).describe('Noisy mode: the privacy loss of the whole run'),
  delta: z
    .number()
    .min(1e-12)
    .max(0.5)
    .default(1e-6)
    .describe('Noisy mode: the chance that epsilon does not hold'),
  clip: z
    .number()
    .min(1e-6)
    .max(LIMITS.megawatts)
    .default(5)
    .describe("Noisy mode: a public limit on the root mean square of a VPP's trades, in MW"),
});
export type PrivacySettings = z.infer<typeof privacySettingsSchema>;

/** One kind of noisy answer. A release is one value per step: a round's trades, or one sample's imbalances. */
const mechanismSchema = z.strictObject({
  clip: z.number().min(0).describe('MW, root mean square over a release'),
  sigma: z.number().min(0).describe('MW, the standard deviation of the noise on each total'),
  releases: z.int().min(0).describe('How many a VPP gives in the whole run'),
});
export type Mechanism = z.infer<typeof mechanismSchema>;

export const noisePlanSchema = z.strictObject({
  tariff: mechanismSchema,
  settlement: mechanismSchema,
  isDiscrete: z.literal(true).optional().describe('Without it, the noise is rounded normal'),
});
export type NoisePlan = z.infer<typeof noisePlanSchema>;
