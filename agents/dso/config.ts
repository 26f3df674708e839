import { z } from 'zod';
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
  days: z.array(z.strictObject({ ...dayFields, game: gameSchema })).min(1),
});
export type DsoConfig = z.infer<typeof dsoConfigSchema>;
