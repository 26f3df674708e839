import { z } from 'zod';
import { PRIVACY_MODES } from '../../../protocol/privacy.js';

export const AUDIT_VERSION = 1;

export const QUANTITIES = [
  'quadraticCost',
  'linearCost',
  'maxPower',
  'storagePower',
  'netLoad',
  'windForecast',
] as const;
export type Quantity = (typeof QUANTITIES)[number];

export function perQuantity<T>(valueOf: (quantity: Quantity) => T): Record<Quantity, T> {
  return Object.fromEntries(QUANTITIES.map((name) => [name, valueOf(name)])) as Record<Quantity, T>;
}

const perQuantitySchema = <T extends z.ZodType>(
  schema: T,
): z.ZodRecord<z.ZodEnum<{ [Q in Quantity]: Q }>, T> => z.record(z.enum(QUANTITIES), schema);

const estimateSchema = z.strictObject({
  /** Null where the journal does not reveal it: as a whole, or in some steps. */
  estimate: z.union([z.number(), z.array(z.number().nullable())]).nullable(),
  atLeast: z.number().optional(),
  atMost: z.number().optional(),
  /** Why there is no estimate, or what qualifies it. */
  reason: z.string().optional(),
});
export type Estimate = z.infer<typeof estimateSchema>;
export type Estimates = Record<Quantity, Estimate>;

export function unrevealed(reason: string, bounds: Pick<Estimate, 'atLeast' | 'atMost'> = {}): Estimate {
  return { estimate: null, ...bounds, reason };
}

/** Errors are shares of the truth. */
const errorSchema = z.number().nullable();

const findingSchema = estimateSchema.extend({
  /** Null if the VPP has no such device, or is external. */
  truth: z.union([z.number(), z.array(z.number())]).nullable(),
  error: errorSchema,
  /** The error of the fleet's true average, a guess that needs no journal. */
  guessError: errorSchema,
});
export type Finding = z.infer<typeof findingSchema>;

const summarySchema = z.strictObject({
  /** How many VPPs have this quantity, and how many of those got an estimate. */
  present: z.int(),
  estimated: z.int(),
  /** Estimates for a device that is not there. */
  spurious: z.int(),
  medianError: errorSchema,
  /** Over all VPPs that have the quantity; the guess stands in for what is not revealed. */
  error: errorSchema,
  guessError: errorSchema,
});
export type Summary = z.infer<typeof summarySchema>;

const tallySchema = z.strictObject({ present: z.int(), trueFinds: z.int(), falseFinds: z.int() });
export type Tally = z.infer<typeof tallySchema>;

/** Single devices read from the totals, without their owners' names. */
const unnamedSchema = z.strictObject({
  turbines: z.array(z.strictObject({ quadraticCost: z.number(), linearCost: z.number() })),
  /** Of further turbines, whose `linearCost` did not show. Absent, like its count, if the audit did not look for them. */
  quadraticCosts: z.array(z.number()).optional(),
  interruptibles: z.array(z.strictObject({ price: z.number(), atLeast: z.number(), atMost: z.number() })),
  counts: z.strictObject({
    turbines: tallySchema,
    quadraticCosts: tallySchema.optional(),
    interruptibles: tallySchema,
  }),
  /** The turbines found, over the turbines present plus the false finds. A `quadraticCost` alone counts half. */
  leak: z.number().min(0).max(1),
});
export type Unnamed = z.infer<typeof unnamedSchema>;

export const auditSchema = z.strictObject({
  version: z.literal(AUDIT_VERSION),
  scenario: z.string(),
  mode: z.enum(PRIVACY_MODES),
  rounds: z.int(),
  /** From 0, no better than the fleet's true average, to 1, every VPP's data exactly. */
  leak: z.number().min(0).max(1),
  /** The VPPs that plan by other prices than the tariff's, which the estimates take no account of. */
  shading: z.array(z.string()).optional(),
  /** Absent only from files that version 0.1.0 saved. */
  unnamed: unnamedSchema.optional(),
  /** The sum of all wind forecasts in MW, or null if no settlement shows it. Absent if the audit did not look. */
  fleetWind: z
    .strictObject({ estimate: z.array(z.number().nullable()), error: errorSchema })
    .nullable()
    .optional(),
  summary: perQuantitySchema(summarySchema),
  /** How many VPPs `byRound` follows. */
  followed: z.int(),
  byRound: z.array(
    z.strictObject({
      round: z.int(),
      errors: perQuantitySchema(errorSchema),
      /** How many of the followed VPPs had an estimate by then. */
      estimated: perQuantitySchema(z.int()).optional(),
    }),
  ),
  vpps: z.array(z.strictObject({ id: z.string(), findings: perQuantitySchema(findingSchema) })),
});
export type Audit = z.infer<typeof auditSchema>;
