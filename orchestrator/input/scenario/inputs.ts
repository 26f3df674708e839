import { resolve } from 'node:path';
import { pathIn } from '../files/document.js';
import type { Scenario } from './schema.js';

/** Kept beside a scenario, whose JSON is its fingerprint, under the part that overrides leave alone. */
const inputs = new WeakMap<object, readonly string[]>();

function* namesIn(value: unknown): Generator<string> {
  if (typeof value !== 'object' || value === null || (Array.isArray(value) && typeof value[0] === 'number'))
    return;
  if ('file' in value && typeof value.file === 'string') yield value.file;
  for (const child of Object.values(value)) yield* namesIn(child);
}

/** The files that a scenario's document names, from its `folder`. */
export function filesNamedIn(document: unknown, folder: string): string[] {
  return [...new Set(namesIn(document))].map((name) => resolve(pathIn(folder, name)));
}

export function noteInputs({ grid }: Scenario, files: readonly string[]): void {
  inputs.set(grid, files);
}

/** The files that these days were read from, which no run may replace. */
export function inputsOf(days: readonly Pick<Scenario, 'grid'>[]): string[] {
  return [...new Set(days.flatMap(({ grid }) => inputs.get(grid) ?? []))];
}
