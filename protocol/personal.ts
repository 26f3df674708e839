import { z } from 'zod';
import { LIMITS } from './limits.js';
import { costSchema, moneySchema, perStep } from './values.js';

const tradeSchema = z
  .number()
  .min(-2 * LIMITS.megawatts)
  .max(2 * LIMITS.megawatts);

export const tradeLimitsSchema = z.strictObject({
  minTrade: perStep(tradeSchema).describe('MW; positive buys'),
  maxTrade: perStep(tradeSchema),
});
export type TradeLimits = z.infer<typeof tradeLimitsSchema>;

export const surchargeSchema = z.strictObject({ linear: perStep(moneySchema), quadratic: costSchema });
export type Surcharge = z.infer<typeof surchargeSchema>;

/** On a feeder, the part of a request that is one VPP's own. */
export const personalSchema = z.strictObject({
  limits: tradeLimitsSchema
    .optional()
    .describe('A VPP that cannot keep them exceeds them by the least energy'),
  surcharge: surchargeSchema
    .optional()
    .describe('Answer as if linear[t]·trade + quadratic·trade² per hour came on top of the tariff'),
});
export type Personal = z.infer<typeof personalSchema>;
