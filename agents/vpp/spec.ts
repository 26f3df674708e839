import { z } from 'zod';
import { idSchema, powerSchema } from '../../protocol/values.js';
import { powerSeries } from '../common/series.js';
import { DEVICE_SCHEMAS } from './devices/list.js';

const { wind, solar, ...equipment } = DEVICE_SCHEMAS;

/** One VPP's private data for one day. The order of its keys is part of a saved run's fingerprint. */
export const plantSchema = z.strictObject({
  id: idSchema,
  load: powerSeries('MW', 0),
  wind,
  solar,
  tradeLimit: powerSchema.optional().describe('MW bought or sold; unlimited if left out'),
  ...equipment,
});
export type Plant = z.infer<typeof plantSchema>;
