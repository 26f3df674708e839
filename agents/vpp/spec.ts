import { z } from 'zod';
import { costSchema, idSchema, perStep, powerSchema, shareSchema } from '../../protocol/values.js';
import { laterDefault } from '../common/defaults.js';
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
  carbonPrice: laterDefault(
    costSchema,
    0,
    'Per tonne. It weighs its purchases and its turbine in the plan, and is no cost',
  ),
  markup: laterDefault(
    shareSchema,
    0,
    "Private. It plans as if each price were worse by this share of the grid's spread",
  ),
});
export type Plant = z.infer<typeof plantSchema>;

/** A plant, with what it needs to know of the grid to plan. */
export const dealtPlantSchema = plantSchema.extend({
  gridCarbon: perStep(z.number().min(0)).optional().describe('kg per MWh; present with a carbonPrice'),
  gridSpread: perStep(z.number().min(0))
    .optional()
    .describe("The grid's buyPrice less its sellPrice; present with a markup"),
});
export type DealtPlant = z.infer<typeof dealtPlantSchema>;
