import { closest, distance } from 'fastest-levenshtein';
import type { z } from 'zod';
import { InputError } from '../../../protocol/errors.js';

const MOST_FAULTS = 10;
const TYPE_NAMES: Record<string, string> = {
  number: 'a finite number',
  int: 'a whole number',
  string: 'text (put it in quotes)',
  array: 'a list',
  object: 'a set of keys and values',
};

function show(value: unknown): string {
  if (value === null) return 'empty';
  if (typeof value === 'object') return Array.isArray(value) ? 'a list' : 'a set of keys';
  return typeof value === 'string' ? JSON.stringify(value.slice(0, 60)) : String(value);
}

function describe(issue: z.core.$ZodRawIssue): string | undefined {
  const { input } = issue;
  if (input === undefined) return 'is missing; add it';
  switch (issue.code) {
    case 'unrecognized_keys': {
      const known = Object.keys((issue.inst as z.ZodObject).shape);
      const hints = issue.keys.slice(0, 3).map((key) => {
        const nearest = closest(key.slice(0, 60), known);
        const isTypo = distance(key.slice(0, 60), nearest) < Math.max(key.length, nearest.length) / 2;
        return isTypo
          ? `${show(key)}; did you mean "${nearest}"?`
          : `${show(key)}, which is like no known one (the nearest is "${nearest}").`;
      });
      return `has an unknown key ${hints.join(' And ')} Known keys: ${known.join(', ')}`;
    }
    case 'invalid_type':
      return `is ${show(input)}, but must be ${TYPE_NAMES[issue.expected] ?? issue.expected}`;
    case 'invalid_value':
      return `is ${show(input)}, but must be ${issue.values.map(show).join(' or ')}`;
    case 'invalid_format':
      return issue.format === 'date' ? `is ${show(input)}, but must be a date such as 2024-05-12` : undefined;
    case 'invalid_union':
      if (issue.discriminator) return undefined;
      if (/^(column|sheet)$/.test(String(issue.path?.at(-1)))) return `is ${show(input)}, but must be a name`;
      return `is ${show(input)}, but must be a number, a list of numbers or { file, column }`;
    case 'too_small':
    case 'too_big': {
      const limit =
        issue.code === 'too_big'
          ? `at most ${issue.maximum}`
          : `${issue.inclusive ? 'at least' : 'above'} ${issue.minimum}`;
      if (Array.isArray(input)) return `has ${input.length} entries, but must have ${limit}`;
      if (typeof input === 'string') return `has ${input.length} characters, but must have ${limit}`;
      return `is ${show(input)}, but must be ${limit}`;
    }
    default:
      return undefined;
  }
}

function fieldName(path: readonly PropertyKey[]): string {
  const parts = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`));
  return parts.join('').replace(/^\./, '') || 'the top level';
}

/** Of a union's branches, only the one that has the input's type says anything useful. */
function flatten(issue: z.core.$ZodIssue, parent: readonly PropertyKey[]): string[] {
  const path = [...parent, ...issue.path];
  const hasType = (issues: z.core.$ZodIssue[]): boolean =>
    !issues.some((inner) => inner.code === 'invalid_type' && inner.path.length === 0);
  const branch = issue.code === 'invalid_union' ? issue.errors.find(hasType) : undefined;
  if (branch) return branch.flatMap((inner) => flatten(inner, path));
  const value = issue.message.startsWith('must') ? ` ${show(issue.input)}` : '';
  return [`${fieldName(path)}${value} ${issue.message}`];
}

export function refuseFaults(source: string, faults: readonly string[]): void {
  if (faults.length === 0) return;
  if (faults.length === 1) throw new InputError(`${source}: ${faults[0]}`);
  const rest = faults.length > MOST_FAULTS ? [`and ${faults.length - MOST_FAULTS} more`] : [];
  throw new InputError([`${source}:`, ...faults.slice(0, MOST_FAULTS), ...rest].join('\n  '));
}

/** Parses, or throws an error that names each field at fault and says what it must be. */
export function parseOrExplain<T>(schema: z.ZodType<T>, input: unknown, source: string): T {
  const parsed = schema.safeParse(input, { error: describe, reportInput: true });
  if (parsed.success) return parsed.data;
  const { issues } = parsed.error;
  const version = issues.find(({ path, input }) => path.join() === 'version' && Number(input) > 1);
  if (version) throw new InputError(`${source}: version ${show(version.input)} needs a newer stackelgrid`);
  refuseFaults(
    source,
    issues.flatMap((issue) => flatten(issue, [])),
  );
  throw parsed.error;
}
