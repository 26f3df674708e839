import { z } from 'zod';
import { idSchema } from '../../protocol/values.js';
import { couplingSchema } from '../../protocol/workload.js';
import { configFields, dayFields, stepMinutesSchema } from '../common/config.js';
import { vppPrivacySchema } from './privacy/config.js';
import { plantSchema } from './spec.js';

export const vppConfigSchema = z.strictObject({
  ...configFields,
  role: z.literal('vpp'),
  stepMinutes: stepMinutesSchema,
  dataCenter: z.strictObject({ id: idSchema, coupling: couplingSchema }).optional(),
  privacy: vppPrivacySchema.optional(),
  days: z
    .array(
      z.strictObject({
        ...dayFields,
        plant: plantSchema,
        windSeed: z.string().describe('Private: it would reveal the forecast'),
      }),
    )
    .min(1),
});
export type VppConfig = z.infer<typeof vppConfigSchema>;
export type VppRole = Pick<VppConfig, 'id' | 'stepMinutes' | 'dataCenter' | 'privacy' | 'days'>;
