import { createHash } from 'node:crypto';
import { z } from 'zod';
import { carrySchemaOf } from './carry.js';
import { failureSchema, noticeSchema, replyFields, requestFields, statusSchema } from './envelope.js';
import { LIMITS } from './limits.js';
import { personalSchema, type Surcharge } from './personal.js';
import { uncertaintySchema } from './settlement.js';
import { readingCount, tariffSchema } from './tariff.js';
import { outcomeNameSchema, shareSchema, toWatts } from './values.js';

/** Keeps every reply well below a broker's default payload limit. */
export const MAX_QUANTITIES = 20_000;

export const MOST_WATTS = 10 * toWatts(LIMITS.megawatts);
const isWatts = (value: number): boolean => Number.isInteger(value) && Math.abs(value) <= MOST_WATTS;

/** What a feeder adds to a request. Masks need the same request for all, so the private modes send `isLimited` alone. */
const feederFields = {
  isLimited: z.literal(true).optional().describe("Answer within the limits of the VPP's own terms"),
  limits: personalSchema.shape.limits,
};

const carrySchema = carrySchemaOf(tariffSchema);
export type Carry = z.infer<typeof carrySchema>;

const isBaselineSchema = z
  .literal(true)
  .optional()
  .describe('The DSO has walked away, so this stands for the baseline');

const tariffRequestSchema = z.strictObject({
  ...requestFields,
  type: z.literal('tariff'),
  tariff: tariffSchema,
  outcome: outcomeNameSchema.optional().describe('If present, the VPP keeps its dispatch under this name'),
  isBaseline: isBaselineSchema,
  carry: carrySchema.optional(),
  ...feederFields,
  surcharge: personalSchema.shape.surcharge,
});

/** Without these limits, a request could make a VPP overflow at a size that depends on its forecast. */
export const settlementTermsSchema = z.strictObject({
  windError: uncertaintySchema.shape.windError.unwrap(),
  samples: z.int().min(1).max(LIMITS.samples),
  shortageFactor: uncertaintySchema.shape.shortageFactor.unwrap(),
  surplusFactor: uncertaintySchema.shape.surplusFactor.unwrap(),
  persistence: uncertaintySchema.shape.persistence,
  common: z
    .strictObject({ correlation: shareSchema, seed: z.string().max(64) })
    .optional()
    .describe('The part of the wind errors that all VPPs share'),
});
export type SettlementTerms = z.infer<typeof settlementTermsSchema>;

const settlementRequestSchema = z.strictObject({
  ...requestFields,
  type: z.literal('settlement'),
  tariff: tariffSchema,
  outcome: outcomeNameSchema,
  terms: settlementTermsSchema,
  firstSample: z
    .int()
    .min(0)
    .max(2 * LIMITS.samples)
    .describe('Samples from terms.samples on only steer the search'),
  sampleCount: z.int().min(1).max(LIMITS.samples),
  isBaseline: isBaselineSchema,
  carry: carrySchema.optional(),
  ...feederFields,
});
export type SettlementRequest = z.infer<typeof settlementRequestSchema>;

export const marketRequestSchema = z.discriminatedUnion('type', [
  tariffRequestSchema,
  settlementRequestSchema,
]);
export type MarketRequest = z.infer<typeof marketRequestSchema>;

const quantitiesSchema = z.strictObject({
  ...replyFields,
  type: z.literal('quantities'),
  // One check of the whole list is several times quicker than a schema for each value.
  watts: z
    .array(z.number())
    .max(MAX_QUANTITIES)
    .refine((watts) => watts.every(isWatts), `must be whole numbers within ±${MOST_WATTS}`)
    .meta({ items: { type: 'integer', minimum: -MOST_WATTS, maximum: MOST_WATTS } })
    .describe(
      'Trades per step (positive buys) and then the readings of further charges, or imbalances per sample and step (positive is a shortage)',
    ),
});

const wordsSchema = z
  .string()
  .max(LIMITS.messageBytes)
  .regex(/^[A-Za-z0-9+/]*={0,2}$/);

const maskedSchema = z.strictObject({
  ...replyFields,
  type: z.literal('masked'),
  words: wordsSchema.describe(
    'Base64 of masked 64-bit words: the positive parts, the negative parts, and a zero',
  ),
});

const sumSchema = z.strictObject({
  ...replyFields,
  type: z.literal('sum'),
  roll: z.string().length(64).describe("SHA-256 of the ids that a pool added up, each with a line's end"),
  words: wordsSchema.describe("The sum of its VPPs' words, with the pool's masks in the private modes"),
});

export const marketReplySchema = z.discriminatedUnion('type', [quantitiesSchema, maskedSchema, sumSchema]);
export type MarketReply = z.infer<typeof marketReplySchema>;

export const dsoMessageSchema = z.discriminatedUnion('type', [marketRequestSchema, noticeSchema]);
export const vppMessageSchema = z.discriminatedUnion('type', [
  marketReplySchema,
  statusSchema,
  failureSchema,
]);

/** Stands for these VPPs, each once and in this order. */
export function rollOf(ids: readonly string[]): string {
  return createHash('sha256')
    .update(ids.join('\n') + '\n')
    .digest('hex');
}

/** How many numbers answer a request. */
export function quantityCount(request: MarketRequest): number {
  const { tariff } = request;
  return request.type === 'settlement' ? tariff.buyPrice.length * request.sampleCount : readingCount(tariff);
}

export function surchargeOf(request: MarketRequest): Surcharge | undefined {
  return request.type === 'tariff' ? request.surcharge : undefined;
}
