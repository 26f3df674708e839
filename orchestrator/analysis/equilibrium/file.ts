import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { z } from 'zod';
import { readWrittenDocument } from '../../input/files/document.js';
import { parseOrExplain } from '../../input/files/explain.js';
import { EQUILIBRIUM_FILE, RUN_LIST_FILE } from '../../results/folder.js';
import { type Equilibrium, equilibriumSchema, type RunList, runListSchema } from './record.js';

/** Users give their own files such names too, so the content decides. */
function readMarked<T>(file: string, mark: RegExp, schema: z.ZodType<T>): T | undefined {
  const isOwn = statSync(file, { throwIfNoEntry: false })?.isFile() && mark.test(readFileSync(file, 'utf8'));
  return isOwn ? parseOrExplain(schema, readWrittenDocument(file), file) : undefined;
}

export function readEquilibrium(folder: string): Equilibrium | undefined {
  return readMarked(join(folder, EQUILIBRIUM_FILE), /"exploitability":[^]*"dsoGain":/, equilibriumSchema);
}

export function readRunList(folder: string): RunList | undefined {
  return readMarked(join(folder, RUN_LIST_FILE), /"origin":\s*"points\//, runListSchema);
}
