import { z } from 'zod';
import {
  costSchema,
  idSchema,
  moneySchema,
  perStep,
  powerSchema,
  shareSchema,
} from '../../protocol/values.js';

export const turbineSchema = z.strictObject({
  maxPower: powerSchema.describe('MW'),
  ramp: powerSchema.optional().describe('MW per hour; unlimited if left out'),
  quadraticCost: costSchema.default(0).describe('Currency per MW² and hour'),
  linearCost: moneySchema.default(0).describe('Currency per MWh'),
  fixedCost: moneySchema.default(0).describe('Currency per hour, running or not'),
});
export type Turbine = z.infer<typeof turbineSchema>;

const efficiencySchema = z.number().min(0.01).max(1);

export const storageSchema = z.strictObject({
  maxPower: powerSchema.describe('MW, charging or discharging'),
  capacity: z.number().positive().max(1e9).describe('MWh'),
  minSoc: shareSchema.default(0).describe('Lowest state of charge, as a share of capacity'),
  maxSoc: shareSchema.default(1).describe('Highest state of charge'),
  initialSoc: shareSchema.default(0.5).describe('State of charge at the start and the end of the day'),
  quadraticCost: costSchema.default(0).describe('Currency per MW² and hour'),
  chargeEfficiency: efficiencySchema
    .optional()
    .describe('Share of charging power that is stored; 1 if left out'),
  dischargeEfficiency: efficiencySchema
    .optional()
    .describe('Share of drawn energy that is delivered; 1 if left out'),
});
export type Storage = z.infer<typeof storageSchema>;

export const interruptibleSchema = z.strictObject({
  share: shareSchema.describe('Largest share of the load that may be shed'),
  price: moneySchema.describe('Currency per MWh shed'),
});
export type Interruptible = z.infer<typeof interruptibleSchema>;

/** One VPP's private data for one day. */
export const plantSchema = z.strictObject({
  id: idSchema,
  load: perStep(powerSchema),
  wind: perStep(powerSchema).optional(),
  solar: perStep(powerSchema).optional(),
  tradeLimit: powerSchema.optional().describe('MW bought or sold; unlimited if left out'),
  turbine: turbineSchema.optional(),
  storage: storageSchema.optional(),
  interruptible: interruptibleSchema.optional(),
});
export type Plant = z.infer<typeof plantSchema>;
