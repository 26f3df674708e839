import { z } from 'zod';
import { LIMITS } from '../../protocol/limits.js';
import { noisePlanSchema, privacySettingsSchema } from '../../protocol/privacy.js';
import { uncertaintySchema } from '../../protocol/settlement.js';
import { costSchema, idSchema, pricesSchema, tariffSchema } from '../../protocol/values.js';
import { dateSchema, stepMinutesSchema } from '../common/config.js';

export const METHOD_NAMES = ['curves', 'paper', 'probe'] as const;

export const dsoSettingsSchema = z.strictObject({
  windIncentive: costSchema.default(0).describe('Discount per MWh for data centers at peak wind'),
  method: z.enum(METHOD_NAMES).default('curves').describe('How tariffs are searched'),
  rounds: z.int().min(1).max(LIMITS.rounds).default(150).describe('Most rounds to play'),
});

const gamePrivacySchema = z.discriminatedUnion('mode', [
  z.strictObject({ mode: z.literal('open') }),
  z.strictObject({ mode: z.literal('secure-sum') }),
  privacySettingsSchema.extend({
    mode: z.literal('noisy'),
    noise: noisePlanSchema,
    isNoiseSecret: z.boolean(),
  }),
]);

/** All that the DSO knows before a day's game. */
export const gameSchema = z.strictObject({
  scenario: z.string(),
  currency: z.string(),
  stepMinutes: stepMinutesSchema,
  seed: z.int(),
  date: dateSchema.optional(),
  timeZone: z.string().optional(),
  grid: pricesSchema,
  dso: dsoSettingsSchema,
  uncertainty: uncertaintySchema,
  privacy: gamePrivacySchema,
  vpps: z.array(idSchema).min(1),
  /** If present, this tariff is played and nothing is searched. */
  evaluate: tariffSchema.optional(),
});
export type Game = z.infer<typeof gameSchema>;
