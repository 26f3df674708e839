import { z } from 'zod';
import { clockSchema, dateSchema, stepMinutesSchema } from '../../../agents/common/config.js';
import { laterDefault } from '../../../agents/common/defaults.js';
import { oncePer } from '../../../agents/common/once.js';
import { MOST_CARBON, seriesSetting } from '../../../agents/common/series.js';
import { dsoSettingsSchema } from '../../../agents/dso/game.js';
import { feederSchema } from '../../../agents/dso/network/feeder.js';
import { type Network, networkSettingsSchema } from '../../../agents/dso/network/network.js';
import { keySchema } from '../../../agents/vpp/privacy/config.js';
import { type Plant, plantSchema } from '../../../agents/vpp/spec.js';
import { LIMITS } from '../../../protocol/limits.js';
import { privacySettingsSchema } from '../../../protocol/privacy.js';
import { uncertaintySchema } from '../../../protocol/settlement.js';
import { FURTHER_RATES } from '../../../protocol/tariff.js';
import { idSchema, perStep, type Prices } from '../../../protocol/values.js';
import {
  billingSchema,
  couplingSchema,
  taskSchema,
  traceSchema,
  type Workload,
  workloadSchema,
} from '../../../protocol/workload.js';
import { fileSeriesSchema } from '../series/settings.js';
import { isLazy } from './lazy-list.js';
import { asWritten, shapeAsWritten } from './written.js';

export const writtenTaskSchema = taskSchema.extend({
  from: clockSchema.optional().describe('By the local clock, in place of earliest'),
  to: clockSchema
    .optional()
    .describe("In place of deadline. Before `from`, the window is the day's start and its end"),
});

const taskListSchema = z.array(writtenTaskSchema).max(LIMITS.tasks);

const dataCenterSchema = z.strictObject({
  ...workloadSchema.omit({ tasks: true, trace: true, pue: true }).shape,
  tasks: taskListSchema,
  id: idSchema,
  coupling: couplingSchema
    .default('joint')
    .describe('joint: the host schedules the work; incentive: it stays private'),
  billing: laterDefault(
    billingSchema,
    'paper',
    "paper: its power is in its host's cost twice, in the balance and at the incentive price",
  ),
  workload: traceSchema
    .extend({
      arrivals: seriesSetting({
        quantity: 'ratio',
        least: 0,
        most: 100,
        meaning: 'A utilization trace, in shares of CPU',
      }),
    })
    .optional(),
  pue: seriesSetting({
    quantity: 'ratio',
    least: 1,
    most: 100,
    meaning: 'Its power over that of its computers; 1 if left out',
  }).optional(),
});
export type DataCenter = z.infer<typeof dataCenterSchema>;

const publicKeySchema = keySchema
  .optional()
  .describe('From "stackelgrid keygen", if the VPP keeps its private key to itself');

const busSchema = z.int().optional().describe("On a network: the file's bus number, or pandapower's index");

/** What a scenario says of a VPP besides its plant. */
const partySchema = z.strictObject({
  external: z.literal(false).optional(),
  dataCenter: dataCenterSchema.optional(),
  bus: busSchema,
  publicKey: publicKeySchema,
  seed: z
    .union([z.int(), z.string().min(1).max(200)], 'must be a whole number, or text of up to 200 characters')
    .optional()
    .describe('Private. With it, the wind errors do not depend on the load and the wind forecast'),
  drawnFor: z
    .strictObject({ load: perStep(z.number()), wind: perStep(z.number()).optional() })
    .optional()
    .describe('The profiles whose wind errors it keeps; --set adds this where it changes them'),
});

export const ownVppSchema = plantSchema.extend(partySchema.shape);

const taskTableSchema = z.strictObject({
  file: z.string().min(1).describe('A table with a row per task, relative to the scenario'),
  ...fileSeriesSchema.pick({ sheet: true, encoding: true, decimal: true }).shape,
});
export type TaskTable = z.infer<typeof taskTableSchema>;

export const writtenVppSchema = z.strictObject({
  ...shapeAsWritten(plantSchema),
  ...partySchema.shape,
  dataCenter: z
    .strictObject({
      ...shapeAsWritten(dataCenterSchema),
      tasks: z.union([taskListSchema, taskTableSchema]).default([]),
    })
    .optional(),
});

export type WrittenVpp = z.infer<typeof writtenVppSchema>;

/** A table may give what a template's device lacks. */
const templateSchema = z.strictObject(
  Object.fromEntries(
    Object.entries<z.ZodType>(writtenVppSchema.omit({ external: true }).shape).flatMap(([key, field]) => {
      const device = field instanceof z.ZodOptional && field.unwrap();
      return key === 'id' ? [] : [[key, device instanceof z.ZodObject ? device.partial().optional() : field]];
    }),
  ),
);

export const fleetSchema = taskTableSchema.extend({
  file: z
    .string()
    .min(1)
    .describe('A table with a row per VPP, relative to the scenario. A header is id, or a path within a VPP'),
  template: templateSchema
    .optional()
    .describe('What an empty cell, or a column that is not there, leaves as it is'),
});
export type Fleet = z.infer<typeof fleetSchema>;

const priceSeries = (meaning: string): z.ZodArray<z.ZodNumber> =>
  seriesSetting({ quantity: 'price', least: -LIMITS.money, most: LIMITS.money, meaning });

export const gridSchema = z.strictObject({
  buyPrice: priceSeries('What the DSO pays the grid, per MWh'),
  sellPrice: priceSeries('What the grid pays the DSO, per MWh'),
  carbon: seriesSetting({
    quantity: 'carbon',
    least: 0,
    most: MOST_CARBON,
    meaning: 'kg of CO₂ per MWh from the grid',
  }).optional(),
});

const externalVppSchema = z.strictObject({
  id: idSchema,
  external: z.literal(true).describe("The seat is left open for someone else's program"),
  charges: z
    .array(z.enum(FURTHER_RATES))
    .optional()
    .describe('The charges beyond energy prices that its program heeds'),
  bus: busSchema,
  publicKey: publicKeySchema,
});
export type ExternalVpp = z.infer<typeof externalVppSchema>;

const vppsSchema = z
  .array(z.discriminatedUnion('external', [writtenVppSchema, externalVppSchema]))
  .max(LIMITS.singleVpps);

/** A scenario as it is written, once its fleets are read. */
export const writtenOutSchema = z.strictObject({
  $schema: z.string().optional().describe('For editors'),
  version: z.literal(1),
  name: z.string().min(1).max(200).default('scenario'),
  currency: z.string().min(1).max(200).default('EUR').describe('A label; nothing is converted'),
  stepMinutes: stepMinutesSchema.default(60),
  seed: z.int().default(1),
  date: dateSchema.optional().describe('The day to read from dated tables'),
  timeZone: z.string().min(1).optional().describe('Where the day starts and ends, such as Europe/Berlin'),
  carryOver: laterDefault(z.boolean(), false, "Whether the devices' states cross the midnights of a period"),
  grid: asWritten(gridSchema),
  dso: dsoSettingsSchema.prefault({}),
  uncertainty: uncertaintySchema.prefault({}),
  privacy: privacySettingsSchema.prefault({}),
  vpps: vppsSchema,
  network: z
    .strictObject({
      file: z
        .string()
        .min(1)
        .optional()
        .describe('A MATPOWER .m or pandapower .json file, relative to the scenario'),
      ...shapeAsWritten(networkSettingsSchema),
      feeder: feederSchema.optional().describe('In place of file: what was read from it'),
    })
    .optional(),
});
export type ScenarioFile = z.infer<typeof writtenOutSchema>;

export const scenarioFileSchema = writtenOutSchema.extend({
  vpps: vppsSchema.optional(),
  fleets: z.array(fleetSchema).optional().describe('VPPs from tables. They follow those under vpps'),
});

export type OwnVpp = Plant & z.infer<typeof partySchema>;

/** One day's scenario with every default filled in and every series a list. */
export interface Scenario extends Omit<ScenarioFile, '$schema' | 'grid' | 'vpps' | 'network'> {
  grid: Prices & { carbon?: number[] };
  vpps: (OwnVpp | ExternalVpp)[];
  network?: Omit<Network, 'buses'>;
}

/** A lazy list cannot change and is slow to go through, so it is filtered only once. */
function vppsWhere<T extends OwnVpp>(
  isKept: (vpp: OwnVpp) => boolean,
): (scenario: Pick<Scenario, 'vpps'>) => T[] {
  const filter = (vpps: Scenario['vpps']): T[] => vpps.filter((vpp) => !vpp.external && isKept(vpp)) as T[];
  const filterOnce = oncePer(filter);
  return ({ vpps }) => (isLazy(vpps) ? filterOnce : filter)(vpps);
}

export const ownVpps = vppsWhere<OwnVpp>(() => true);
export const dataCenterHosts = vppsWhere<OwnVpp & { dataCenter: DataCenter }>(
  (vpp) => vpp.dataCenter !== undefined,
);

export function hostsDataCenter(scenario: Scenario): boolean {
  return dataCenterHosts(scenario).length > 0;
}

export function heedsIncentive({ billing, coupling }: DataCenter): boolean {
  return billing !== 'once' || coupling === 'incentive';
}

export function networkOf({ network, vpps }: Scenario): Network | undefined {
  return network && { ...network, buses: vpps.map(({ bus = NaN }) => bus) };
}

export function plantOf(vpp: OwnVpp): Plant {
  return Object.fromEntries(Object.entries(vpp).filter(([key]) => !(key in partySchema.shape))) as Plant;
}

export function workloadOf(dataCenter: DataCenter): Workload {
  const {
    basePower,
    powerAtFullCpu,
    minUtilization,
    maxUtilization,
    tasks,
    workload: trace,
    pue,
  } = dataCenter;
  return {
    basePower,
    powerAtFullCpu,
    minUtilization,
    maxUtilization,
    tasks,
    ...(trace && { trace }),
    ...(pue && { pue }),
  };
}

export function pricesOf({ grid: { buyPrice, sellPrice } }: Scenario): Prices {
  return { buyPrice, sellPrice };
}
