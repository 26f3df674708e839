import { z } from 'zod';
import { oncePer } from '../../../agents/common/once.js';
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

type Replacer = (written: unknown, name: string, listFor: (field: SeriesField) => number[]) => unknown;

/** Nothing where the schema holds no series. It is made once, because a large table's rows pass through it many times. */
const replacerOf: (schema: z.ZodType) => Replacer | undefined = oncePer((schema: z.ZodType) => {
  const kind = SERIES_KINDS.get(schema);
  if (kind) {
    const { quantity, isLevel, least, most, meaning } = kind;
    return (series, name, listFor) =>
      listFor({ quantity, isLevel, least, most, meaning, name, series: series as Series });
  }
  if (schema instanceof z.ZodOptional) return replacerOf(schema.unwrap() as z.ZodType);
  const holders = Object.entries<z.ZodType>(schema instanceof z.ZodObject ? schema.shape : {}).flatMap(
    ([key, field]) => {
      const replace = replacerOf(field);
      return replace ? [{ key, replace }] : [];
    },
  );
  if (holders.length === 0) return undefined;
  return (written, name, listFor) => {
    const copy = { ...(written as Record<string, unknown>) };
    for (const { key, replace } of holders)
      if (copy[key] !== undefined) copy[key] = replace(copy[key], `${name}.${key}`, listFor);
    return copy;
  };
});

/** A copy of written settings, in which each series is what `listFor` makes of it. */
export function replaceSeries<T>(
  schema: z.ZodType<T>,
  written: unknown,
  name: string,
  listFor: (field: SeriesField) => number[],
): T {
  return (written === undefined ? written : (replacerOf(schema)?.(written, name, listFor) ?? written)) as T;
}
