import { z } from 'zod';
import { idSchema } from '../../protocol/values.js';
import { billingSchema, couplingSchema } from '../../protocol/workload.js';
import { configFields, dayFields, stepMinutesSchema } from '../common/config.js';
import { dealtPrivacySchema, type VppPrivacy } from './privacy/config.js';
import { dealtPlantSchema } from './spec.js';
import { termsSchema } from './terms/terms.js';

export const vppConfigSchema = z.strictObject({
  ...configFields,
  role: z.literal('vpp'),
  stepMinutes: stepMinutesSchema,
  dataCenter: z
    .strictObject({ id: idSchema, coupling: couplingSchema, billing: billingSchema.optional() })
    .optional(),
  privacy: dealtPrivacySchema.optional(),
  days: z
    .array(
      z.strictObject({
        ...dayFields,
        plant: dealtPlantSchema,
        windSeed: z.string().describe('Private: it would reveal the forecast'),
        terms: termsSchema.optional(),
      }),
    )
    .min(1),
});
export type VppConfig = z.infer<typeof vppConfigSchema>;
export type DealtVppRole = Pick<VppConfig, 'id' | 'stepMinutes' | 'dataCenter' | 'privacy' | 'days'>;

/** A role with all its secrets at hand. */
export type VppRole = Omit<DealtVppRole, 'privacy'> & { privacy?: VppPrivacy };
