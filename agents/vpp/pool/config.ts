import { z } from 'zod';
import { tradeLimitsSchema } from '../../../protocol/personal.js';
import { configFields, dayFields, stepMinutesSchema } from '../../common/config.js';
import { vppPrivacySchema } from '../privacy/config.js';
import { dealtPlantSchema } from '../spec.js';
import { termsSchema } from '../terms/terms.js';

/** A pool is the VPPs of one host, which answer the DSO with their sum. */
export const poolConfigSchema = z.strictObject({
  ...configFields,
  role: z.literal('pool'),
  stepMinutes: stepMinutesSchema,
  size: z.int().min(1),
  membersFile: z
    .string()
    .describe('Relative to the configuration: a line for each of its VPPs, then the same for the next day'),
  // A pool that holds the whole fleet has nothing to hide.
  privacy: vppPrivacySchema.extend({ peers: z.array(vppPrivacySchema.shape.peers.element) }).optional(),
  noiseSeed: z
    .int()
    .optional()
    .describe("In a local run, the VPPs' noise comes from this and not from a secret"),
  days: z.array(z.strictObject({ ...dayFields, terms: termsSchema })).min(1),
});
export type PoolConfig = z.infer<typeof poolConfigSchema>;
export type PoolRole = Pick<PoolConfig, 'id' | 'stepMinutes' | 'size' | 'privacy' | 'noiseSeed' | 'days'>;

/** One VPP of a pool on one day. */
export const memberSchema = z.strictObject({
  plant: dealtPlantSchema,
  windSeed: z.string(),
  limits: tradeLimitsSchema.optional().describe('On a feeder, in place of those of the terms'),
});
export type Member = z.infer<typeof memberSchema>;

/** A day's members in their order, without the first `skipped`. They are read as they are needed. */
export type MembersOn = (day: number, skipped: number) => Iterable<Member>;
