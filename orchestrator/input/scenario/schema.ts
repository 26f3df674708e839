import { z } from 'zod';
import { dateSchema, stepMinutesSchema } from '../../../agents/common/config.js';
import { dsoSettingsSchema } from '../../../agents/dso/game.js';
import { type Plant, plantSchema } from '../../../agents/vpp/spec.js';
import { LIMITS } from '../../../protocol/limits.js';
import { privacySettingsSchema } from '../../../protocol/privacy.js';
import { uncertaintySchema } from '../../../protocol/settlement.js';
import { idSchema, perStep, type Prices } from '../../../protocol/values.js';
import { couplingSchema, workloadSchema } from '../../../protocol/workload.js';
import { fileSeriesSchema } from '../series/settings.js';

const seriesSchema = z.union([z.number(), perStep(z.number()), fileSeriesSchema]);
export type Series = z.infer<typeof seriesSchema>;

const dataCenterSchema = workloadSchema.extend({
  id: idSchema,
  coupling: couplingSchema
    .default('joint')
    .describe('joint: the host schedules the tasks; incentive: they stay private'),
});
export type DataCenter = z.infer<typeof dataCenterSchema>;

const ownVppSchema = plantSchema.extend({
  external: z.literal(false).optional(),
  load: seriesSchema.default(0).describe('MW'),
  wind: seriesSchema.optional().describe('Forecast in MW'),
  solar: seriesSchema.optional().describe('Forecast in MW'),
  dataCenter: dataCenterSchema.optional(),
});

const externalVppSchema = z.strictObject({
  id: idSchema,
  external: z.literal(true).describe("The seat is left open for someone else's program"),
});
export type ExternalVpp = z.infer<typeof externalVppSchema>;

/** A scenario as it is written. */
export const scenarioFileSchema = z.strictObject({
  $schema: z.string().optional().describe('For editors'),
  version: z.literal(1),
  name: z.string().min(1).max(200).default('scenario'),
  currency: z.string().min(1).max(200).default('EUR').describe('A label; nothing is converted'),
  stepMinutes: stepMinutesSchema.default(60),
  seed: z.int().default(1),
  date: dateSchema.optional().describe('The day to read from dated tables'),
  timeZone: z.string().min(1).optional().describe('Where the day starts and ends, such as Europe/Berlin'),
  grid: z.strictObject({
    buyPrice: seriesSchema.describe('What the DSO pays the grid, per MWh'),
    sellPrice: seriesSchema.describe('What the grid pays the DSO, per MWh'),
  }),
  dso: dsoSettingsSchema.prefault({}),
  uncertainty: uncertaintySchema.prefault({}),
  privacy: privacySettingsSchema.prefault({}),
  vpps: z
    .array(z.discriminatedUnion('external', [ownVppSchema, externalVppSchema]))
    .min(1)
    .max(LIMITS.vpps),
});
export type ScenarioFile = z.infer<typeof scenarioFileSchema>;

export type OwnVpp = Plant & { external?: false; dataCenter?: DataCenter };

/** One day's scenario with every default filled in and every series a list. */
export interface Scenario extends Omit<ScenarioFile, '$schema' | 'grid' | 'vpps'> {
  grid: Prices;
  vpps: (OwnVpp | ExternalVpp)[];
}

export function ownVpps({ vpps }: Scenario): OwnVpp[] {
  return vpps.filter((vpp) => !vpp.external);
}

export function plantOf(vpp: OwnVpp): Plant {
  const plant = { ...vpp };
  delete plant.dataCenter;
  delete plant.external;
  return plant;
}

export function workloadOf(dataCenter: DataCenter): z.infer<typeof workloadSchema> {
  const { basePower, powerAtFullCpu, minUtilization, maxUtilization, tasks } = dataCenter;
  return { basePower, powerAtFullCpu, minUtilization, maxUtilization, tasks };
}
