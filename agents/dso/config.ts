import { z } from 'zod';
import { configFields, dayFields } from '../common/config.js';
import { gameSchema } from './game.js';

export const dsoConfigSchema = z.strictObject({
  ...configFields,
  role: z.literal('dso'),
  days: z.array(z.strictObject({ ...dayFields, game: gameSchema })).min(1),
});
export type DsoConfig = z.infer<typeof dsoConfigSchema>;
