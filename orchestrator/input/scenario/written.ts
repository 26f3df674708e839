import { z } from 'zod';
import { SERIES_KINDS, type SeriesKind } from '../../../agents/common/series.js';
import { perStep } from '../../../protocol/values.js';
import { fileSeriesSchema } from '../series/settings.js';

const seriesSchema = z.union([z.number(), perStep(z.number()), fileSeriesSchema]);
export type Series = z.infer<typeof seriesSchema>;

/** Settings as a scenario file holds them: each list of steps may also be one number or a column of a table. */
export function asWritten(schema: z.ZodType): z.ZodType {
  const kind = SERIES_KINDS.get(schema);
  if (kind)
    return (kind.fallback === undefined ? seriesSchema : seriesSchema.default(kind.fallback)).describe(
      kind.meaning,
    );
  if (schema instanceof z.ZodObject) return z.strictObject(shapeAsWritten(schema));
  if (!(schema instanceof z.ZodOptional)) return schema;
  const inner = schema.unwrap() as z.ZodType;
  return asWritten(inner) === inner ? schema : asWritten(inner).optional();
}

export function shapeAsWritten({ shape }: z.ZodObject): Record<string, z.ZodType> {
  return Object.fromEntries(Object.entries<z.ZodType>(shape).map(([key, field]) => [key, asWritten(field)]));
}

export interface SeriesField extends SeriesKind {
  /** Such as `vpps[0].evFleet.driving`. */
  name: string;
  series: Series;
}

/** A copy of written settings, in which each series is what `listFor` makes of it. */
export function replaceSeries<T>(
  schema: z.ZodType<T>,
  written: unknown,
  name: string,
  listFor: (field: SeriesField) => number[],
): T {
  if (written === undefined) return written as T;
  const kind = SERIES_KINDS.get(schema);
  if (kind) return listFor({ ...kind, name, series: written as Series }) as T;
  if (schema instanceof z.ZodOptional)
    return replaceSeries(schema.unwrap() as z.ZodType<T>, written, name, listFor);
  if (!(schema instanceof z.ZodObject)) return written as T;
  const copy = { ...(written as Record<string, unknown>) };
  for (const [key, field] of Object.entries<z.ZodType>(schema.shape)) {
    if (key in copy) copy[key] = replaceSeries(field, copy[key], `${name}.${key}`, listFor);
  }
  return copy as T;
}
