import { z } from 'zod';
import { idSchema } from '../../protocol/values.js';
import { configFields, dayFields } from '../common/config.js';
import { gameSchema } from './game.js';

export const dsoConfigSchema = z.strictObject({
  ...configFields,
  role: z.literal('dso'),
  cores: z
    .int()
    .min(1)
    .optional()
    .describe(
      'Lets the DSO play several days at once, on so many cores. Without it, one request is open at a time',
    ),
  pools: z
    .array(z.strictObject({ id: idSchema, vpps: z.array(idSchema).min(1) }))
    .optional()
    .describe('Each answers with the sum of these VPPs. All others reply one by one'),
  days: z.array(z.strictObject({ ...dayFields, game: gameSchema })).min(1),
});
export type DsoConfig = z.infer<typeof dsoConfigSchema>;
