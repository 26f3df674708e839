import { z } from 'zod';
import { LIMITS } from '../../protocol/limits.js';
import { idSchema } from '../../protocol/values.js';
import { couplingSchema, workloadSchema } from '../../protocol/workload.js';
import { configFields, dayFields, stepMinutesSchema } from '../common/config.js';

export const dataCenterConfigSchema = z.strictObject({
  ...configFields,
  role: z.literal('data-center'),
  host: idSchema,
  coupling: couplingSchema,
  stepMinutes: stepMinutesSchema,
  workload: workloadSchema,
  days: z
    .array(
      z.strictObject({
        ...dayFields,
        steps: z.int().min(1).max(LIMITS.steps),
        workload: workloadSchema.optional().describe('Where this day has another'),
      }),
    )
    .min(1),
});
export type DataCenterConfig = z.infer<typeof dataCenterConfigSchema>;
export type DataCenterRole = Pick<DataCenterConfig, 'id' | 'coupling' | 'stepMinutes' | 'workload' | 'days'>;
