import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { readWrittenDocument } from '../input/files/document.js';
import { parseOrExplain } from '../input/files/explain.js';
import { SWEEP_FILE } from '../results/folder.js';
import { type Sweep, sweepSchema } from './sweep.js';

/** The sweep that a folder holds. Users give their own files this name too, so the content decides. */
export function readSweep(folder: string): Sweep | undefined {
  const file = join(folder, SWEEP_FILE);
  const isSweep =
    statSync(file, { throwIfNoEntry: false })?.isFile() &&
    /"paths":\s*\[[^]*"points":\s*\[/.test(readFileSync(file, 'utf8'));
  return isSweep ? parseOrExplain(sweepSchema, readWrittenDocument(file), file) : undefined;
}
