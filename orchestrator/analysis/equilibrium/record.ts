import { z } from 'zod';
import { OBJECTIVE_NAMES } from '../../../agents/dso/objectives/list.js';
import { figuresSchema, pointFolderSchema } from '../sweep.js';

const byVpp = z.record(z.string(), z.number());
const estimateSchema = z.strictObject({ mean: z.number(), standardError: z.number().optional() });

/** Day ahead, and means over the seeds. Of a period, they are its totals. */
const meansSchema = z.strictObject({ dsoRevenue: z.number(), costs: byVpp });

/** Where best responses lead, under one `walkAway` or none. */
const shadingSchema = z.strictObject({
  walkAway: z.number().optional(),
  converged: z.boolean(),
  ending: z.enum(['equilibrium', 'cycle', 'limit']),
  passes: z.int(),
  /** Of every VPP. One that is no player has 0. */
  markups: byVpp,
  /** The most that one player still gains by changing alone, whether or not that is within the noise. */
  exploitability: z.number(),
  baseline: meansSchema,
  truthful: meansSchema,
  strategic: meansSchema,
  /** The DSO's revenue less the baseline's, and what shading takes of that. */
  dsoGain: z.strictObject({ truthful: estimateSchema, strategic: estimateSchema, lost: estimateSchema }),
  players: z.array(
    z.strictObject({
      id: z.string(),
      /** Its truthful cost less its strategic one, to which the others' markups contribute. */
      saving: estimateSchema,
      alternatives: z.array(
        z.strictObject({ markup: z.number(), gain: estimateSchema, gainOverTruth: estimateSchema }),
      ),
    }),
  ),
});
export type Shading = z.infer<typeof shadingSchema>;

const runSchema = z.strictObject({
  walkAway: z.number().optional(),
  /** Only those above 0. */
  markups: byVpp,
  seed: z.int(),
  folder: pointFolderSchema,
});
export type EquilibriumRun = z.infer<typeof runSchema>;

const outcomeSchema = z.strictObject({ figures: figuresSchema, costs: z.array(z.number()) });

/** Lists are in the order of the scenario's VPPs. */
const payoffsSchema = z.strictObject({
  baseline: outcomeSchema,
  optimized: outcomeSchema,
  /** MWh bought and sold under the baseline. */
  traded: z.array(z.number()),
  notes: z.array(z.string()),
});
export type Payoffs = z.infer<typeof payoffsSchema>;

/** `equilibrium-runs.json`: every run that was asked for so far, from which the command resumes. */
export const runListSchema = z.strictObject({
  version: z.literal(1),
  scenario: z.string(),
  /** The folder of the truthful run with the first seed and no `walkAway`, which tells one game from another. */
  origin: pointFolderSchema,
  points: z.array(runSchema.extend({ played: payoffsSchema.optional(), error: z.string().optional() })),
});
export type RunList = z.infer<typeof runListSchema>;
export type EquilibriumPoint = RunList['points'][number];

/** `equilibrium.json`. Its top level is the game of the scenario as given. */
export const equilibriumSchema = z.strictObject({
  version: z.literal(1),
  scenario: z.string(),
  currency: z.string(),
  period: z.string().optional(),
  objective: z.enum(OBJECTIVE_NAMES),
  seeds: z.array(z.int()),
  /** The markups that a player chooses from. */
  choices: z.array(z.number()),
  ...shadingSchema.shape,
  /** If the scenario has a `walkAway`: the game without it. */
  withoutWalkAway: shadingSchema.optional(),
  notes: z.array(z.string()),
  /** `costs` are the players'. */
  runs: z.array(runSchema.extend({ baseline: figuresSchema, optimized: figuresSchema, costs: byVpp })),
});
export type Equilibrium = z.infer<typeof equilibriumSchema>;

/** The game without a `walkAway` comes first. */
export function gamesOf(equilibrium: Equilibrium): Shading[] {
  return equilibrium.withoutWalkAway ? [equilibrium.withoutWalkAway, equilibrium] : [equilibrium];
}

export function labelOfRun({ markups, walkAway, seed }: Omit<EquilibriumRun, 'folder'>): string {
  const shading = Object.entries(markups).map(([id, markup]) => `${id}=${markup}`);
  const announced = walkAway === undefined ? [] : [`walkAway ${walkAway}`];
  return [shading.join(' ') || 'truthful', ...announced, `seed ${seed}`].join(', ');
}
