import { z } from 'zod';
import { tariffSchema } from '../../protocol/tariff.js';
import { idSchema, outcomeNameSchema } from '../../protocol/values.js';
import { billingSchema, scheduleSchema, workSchema } from '../../protocol/workload.js';
import { perOutput } from './devices/list.js';

const series = z.array(z.number());

export const dispatchSchema = z.strictObject({
  /** MW per step, rounded to whole watts; positive buys. */
  trade: series,
  cost: z.number(),
  /** The proven relative distance from the least possible cost. */
  gap: z.number(),
  /** Tonnes of CO₂ from its own devices, if one of them names its carbon. */
  emissions: z.number().optional(),
  /** Present if it shaded this reply. */
  markup: z.number().optional(),
  ...perOutput(() => series.optional()),
  dataCenter: z
    .strictObject({
      power: series,
      tasks: scheduleSchema.optional(),
      incentivePrice: series,
      incentiveCost: z.number(),
      /** As the scenario says. */
      billing: billingSchema.optional(),
      work: workSchema.optional(),
    })
    .optional(),
});
export type Dispatch = z.infer<typeof dispatchSchema>;

/** A VPP's part of one outcome. */
export const keptSchema = z.strictObject({
  tariff: tariffSchema,
  dispatch: dispatchSchema,
  edition: z.int().optional(),
  /** The mean payment for imbalances, the wind of the first sample, and in noisy mode every true imbalance in watts. */
  settlement: z
    .strictObject({
      imbalanceCost: z.number(),
      /** Within a feeder's limits: the mean MWh that shortages add beyond them. */
      shortageExcess: z.number().optional(),
      actualWind: series.optional(),
      imbalances: z.array(z.int()).optional(),
    })
    .optional(),
});
export type Kept = z.infer<typeof keptSchema>;

/** A VPP's private file. */
export const dispatchRecordSchema = z.strictObject({
  version: z.literal(1),
  id: idSchema,
  fingerprint: z.string(),
  load: series,
  windForecast: series.optional(),
  solarForecast: series.optional(),
  dataCenter: idSchema.optional(),
  /** The day's share of its devices' annuities, in every outcome. */
  capitalCost: z.number().optional(),
  outcomes: z.partialRecord(outcomeNameSchema, keptSchema),
});
export type DispatchRecord = z.infer<typeof dispatchRecordSchema>;

export function dispatchFileName(id: string): string {
  return `dispatch-${id}.json`;
}
