import assert from 'node:assert/strict';
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { newFolder, readJson, readText, ROOT } from './cli.js';

export const savedPath = (...path) => join(ROOT, 'test', 'formats', ...path);

/** A copy to work on, because the saved files are never written again. */
export function copyOfSaved(name) {
  const folder = join(newFolder(), name);
  cpSync(savedPath(name), folder, { recursive: true });
  return folder;
}

/** A later version may add fields, but must keep every saved one. */
export function assertKeeps(actual, saved, path = 'result') {
  if (typeof saved !== 'object' || saved === null)
    return assert.ok(actual === saved, `${path} is ${actual}, not ${saved}`);
  for (const [key, value] of Object.entries(saved)) assertKeeps(actual?.[key], value, `${path}.${key}`);
}

/** Every saved result and table is written again, with each saved column in its place. */
export function assertRewritten(name, folder) {
  for (const path of readdirSync(savedPath(name), { recursive: true })) {
    if (/(result|summary|sweep)\.json$/.test(path))
      assertKeeps(readJson(folder, path), readJson(savedPath(name, path)), path);
    if (path.endsWith('.csv'))
      assertKeeps(parse(readText(folder, path)), parse(readText(savedPath(name, path))), path);
  }
}
