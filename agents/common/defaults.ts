import { z } from 'zod';

/** The settings whose defaults no release wrote into its fingerprints, with those defaults. */
export const LATER_DEFAULTS = z.registry<{ value: unknown }>();

/** A new setting with a default. Left out or at that value, it is no part of a fingerprint, so saved runs still resume. */
export function laterDefault<T extends z.ZodType>(
  schema: T,
  value: z.output<T>,
  description: string,
): z.ZodOptional<T> {
  const optional = schema.optional().meta({ description, default: value });
  LATER_DEFAULTS.add(optional, { value });
  return optional;
}
