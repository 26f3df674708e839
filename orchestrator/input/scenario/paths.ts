import { closest } from 'fastest-levenshtein';
import { z } from 'zod';
import { scenarioFileSchema } from './schema.js';

/** `vpps[1].load` and `vpps.1.load` are the same path. */
export function keysOf(path: string): string[] {
  return path.replace(/\[([^\]]*)\]/g, '.$1').split('.');
}

/** The plain schemas that a setting may have, without what wraps them. */
export function formsOf(schema: z.core.$ZodType): z.core.$ZodType[] {
  if (schema instanceof z.ZodUnion) return schema.options.flatMap(formsOf);
  const isWrapped = [z.ZodOptional, z.ZodDefault, z.ZodPrefault].some((kind) => schema instanceof kind);
  return isWrapped ? formsOf((schema as z.ZodOptional).unwrap()) : [schema];
}

function fieldsOf(schema: z.core.$ZodType): [string, z.ZodType][] {
  return formsOf(schema).flatMap((form) =>
    form instanceof z.ZodObject ? Object.entries<z.ZodType>(form.shape) : [],
  );
}

export function elementOf(schema: z.core.$ZodType): z.core.$ZodType | undefined {
  return formsOf(schema).find((form) => form instanceof z.ZodArray)?.element;
}

export function fieldOf(schema: z.core.$ZodType, key: string): z.core.$ZodType | undefined {
  const record = formsOf(schema).find((form) => form instanceof z.ZodRecord);
  const fields = fieldsOf(schema).flatMap(([name, field]) => (name === key ? [field] : []));
  return record?.valueType ?? (fields.length > 1 ? z.union(fields) : fields.at(0));
}

/** The paths below a schema, as deep as named fields go. */
function pathsIn(schema: z.core.$ZodType): string[] {
  return fieldsOf(schema).flatMap(([name, field]) => [
    name,
    ...pathsIn(field).map((path) => `${name}.${path}`),
  ]);
}

/** The path below a schema that is most like `keys`, which may also lack a part, as `rounds` does for `dso.rounds`. */
export function nearestIn(schema: z.core.$ZodType, keys: readonly string[]): string | undefined {
  const written = keys.join('.').slice(0, 200);
  const paths = pathsIn(schema);
  if (paths.length === 0) return undefined;
  return (
    paths.find((path) => path.toLowerCase() === written.toLowerCase()) ??
    paths.find((path) => path.endsWith(`.${written}`)) ??
    closest(written, paths)
  );
}

/** What the scenario's definition says of a setting. */
export function describePath(path: string): string | undefined {
  let schema: z.core.$ZodType | undefined = scenarioFileSchema;
  for (const key of keysOf(path)) schema = schema && (fieldOf(schema, key) ?? elementOf(schema));
  return schema && z.globalRegistry.get(schema)?.description;
}
