import { z } from 'zod';
import { LIMITS } from '../../protocol/limits.js';
import { noisePlanSchema, privacySettingsSchema } from '../../protocol/privacy.js';
import { uncertaintySchema } from '../../protocol/settlement.js';
import { type Tariff, tariffSchema } from '../../protocol/tariff.js';
import { costSchema, idSchema, pricesSchema, shareSchema } from '../../protocol/values.js';
import { financingShape, outlaySetting } from '../common/capital.js';
import { dateSchema, stepMinutesSchema } from '../common/config.js';
import { laterDefault } from '../common/defaults.js';
import { NO_WINDOW } from './forms/sheet/rates.js';
import { openSheetSchema, sheetSchema } from './forms/sheet/schema.js';
import { envelopeSchema } from './network/envelope.js';
import { networkSchema } from './network/network.js';
import { OBJECTIVE_NAMES } from './objectives/list.js';

export const METHOD_NAMES = ['curves', 'paper', 'probe'] as const;

export const DETAILS = ['full', 'summary', 'totals'] as const;
export type Detail = (typeof DETAILS)[number];

export const dsoSettingsSchema = z.strictObject({
  windIncentive: costSchema.default(0).describe('Discount per MWh for data centers at peak wind'),
  method: z.enum(METHOD_NAMES).default('curves').describe('How tariffs are searched'),
  rounds: z
    .int()
    .min(1)
    .max(LIMITS.rounds)
    .default(150)
    .describe('Most rounds to play; 60 by default for a sheet'),
  objective: z.enum(OBJECTIVE_NAMES).optional().describe('What the search maximizes; dayAhead if left out'),
  riskAversion: shareSchema
    .optional()
    .describe('Objective settled: the weight of the worst 5% of samples; 0 if left out'),
  walkAway: z
    .number()
    .min(0)
    .max(1000)
    .optional()
    .describe(
      "The DSO keeps the baseline unless the best round beats it by this share of the baseline's magnitude",
    ),
  baseline: sheetSchema.optional().describe("Today's sheet; the grid's prices if left out"),
  billNeutral: laterDefault(
    z.boolean(),
    false,
    "Whether the baseline's trades must cost the same under the new sheet",
  ),
  sheet: openSheetSchema
    .optional()
    .describe('A sheet that stands for the whole period. Each range is searched'),
  capitalCost: z
    .strictObject({
      fixed: outlaySetting('Currency invested, whatever the number of VPPs'),
      perVpp: outlaySetting('Currency invested for each VPP'),
      ...financingShape,
    })
    .optional()
    .describe('The metering and control that a new tariff needs. It steers nothing'),
});

const gamePrivacySchema = z.discriminatedUnion('mode', [
  z.strictObject({ mode: z.literal('open') }),
  z.strictObject({ mode: z.literal('secure-sum') }),
  privacySettingsSchema.extend({
    mode: z.literal('noisy'),
    noise: noisePlanSchema,
    isNoiseSecret: z.boolean(),
  }),
]);

/** All that the DSO knows before a day's game. */
export const gameSchema = z.strictObject({
  scenario: z.string(),
  currency: z.string(),
  stepMinutes: stepMinutesSchema,
  seed: z.int(),
  date: dateSchema.optional(),
  timeZone: z.string().optional(),
  grid: pricesSchema,
  /** kg per MWh. */
  gridCarbon: z.array(z.number()).optional(),
  dso: dsoSettingsSchema,
  uncertainty: uncertaintySchema,
  privacy: gamePrivacySchema,
  vpps: z.array(idSchema).min(1),
  network: networkSchema.optional(),
  /** In the private modes, the limits that the VPPs agreed to beforehand. */
  envelope: envelopeSchema.optional(),
  /** Objective cooperative: whether replies weigh no payment to the outside, so that revenue bounds the excess cost. */
  provesExcess: z.boolean().optional(),
  /** Unless it is full or left out, the journal holds totals in place of single replies. */
  detail: z.enum(DETAILS).optional(),
  /** Whether the VPPs' states cross the midnights of this day's period. */
  carryOver: z.literal(true).optional(),
  /** Under a sheet: the place of the window that holds each step. */
  windows: z.array(z.int().min(NO_WINDOW)).optional(),
  /** The day's baseline under a sheet. It also posts each charge of that sheet, so that those are metered. */
  baseline: tariffSchema.optional(),
  /** The last day that the search of a sheet sees. */
  searchTo: dateSchema.optional(),
  /** If present, this tariff is played and nothing is searched. */
  evaluate: tariffSchema.optional(),
});
export type Game = z.infer<typeof gameSchema>;

export const keepsOnlyTotals = ({ detail = 'full' }: Pick<Game, 'detail'>): boolean => detail !== 'full';

/** The tariff that holds before any search. */
export function baselineOf({ baseline, grid }: Game): Tariff {
  return baseline ?? { ...grid, windIncentive: 0 };
}

export function isUnseen({ date, searchTo }: Pick<Game, 'date' | 'searchTo'>): boolean {
  return date !== undefined && searchTo !== undefined && date > searchTo;
}
