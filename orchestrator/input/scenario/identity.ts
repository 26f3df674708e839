import { z } from 'zod';
import { LATER_DEFAULTS } from '../../../agents/common/defaults.js';
import { mapEach } from './lazy-list.js';
import { formsOf } from './paths.js';
import { type Scenario, scenarioFileSchema } from './schema.js';

type Pruner = (value: unknown) => unknown;

/** Nothing where the schema has no later default, so that a large fleet's series are never walked. */
function prunerOf(schema: z.core.$ZodType): Pruner | undefined {
  const later = LATER_DEFAULTS.get(schema);
  if (later) return (value) => (value === later.value ? undefined : value);
  const pruners = formsOf(schema).flatMap((form): Pruner[] => {
    if (form instanceof z.ZodArray) {
      const prune = prunerOf(form.element);
      return prune ? [(list) => (Array.isArray(list) ? mapEach(list, prune) : list)] : [];
    }
    return Object.entries<z.ZodType>(form instanceof z.ZodObject ? form.shape : {}).flatMap(
      ([key, field]) => {
        const prune = prunerOf(field);
        const inField: Pruner = (holder) => {
          const own = (holder as Record<string, unknown> | undefined)?.[key];
          return own === undefined ? holder : { ...(holder as object), [key]: prune?.(own) };
        };
        return prune ? [inField] : [];
      },
    );
  });
  return pruners.length > 0 ? (value) => pruners.reduce((pruned, prune) => prune(pruned), value) : undefined;
}

const prune = prunerOf(scenarioFileSchema);

/** What makes a day the game that it is, for hashing. */
export function identityOf(day: Scenario): unknown {
  return prune?.(day) ?? day;
}
