import { readFileSync, statSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { parse } from 'yaml';
import { InputError, messageOf } from '../../../protocol/errors.js';
import { LIMITS } from '../../../protocol/limits.js';
import { readStdin, sourceOf, STDIN } from './stdin.js';
import { decodeText } from './text.js';

/** Where a file that a scenario names lies. The scenario may have been written on Windows. */
export function pathIn(folder: string, file: string): string {
  const written = file.replaceAll('\\', '/');
  return isAbsolute(written) ? written : join(folder, written);
}

export function readInputFile(file: string): Buffer {
  try {
    const stats = statSync(file);
    if (stats.isDirectory()) throw new Error('it is a folder; name a file in it');
    if (stats.size > LIMITS.fileBytes)
      throw new Error(`it is larger than ${LIMITS.fileBytes / (1 << 20)} MB`);
    // A device such as /dev/zero has no size and no end.
    if (stats.isCharacterDevice() || stats.isBlockDevice()) throw new Error('it is a device, not a file');
    return readFileSync(file);
  } catch (error) {
    const isMissing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    throw new InputError(`cannot read ${file}: ${isMissing ? 'there is no such file' : messageOf(error)}`);
  }
}

function countKeys(value: unknown): number {
  if (typeof value !== 'object' || value === null) return 0;
  const children = Object.values(value);
  return children.reduce<number>(
    (n, child) => n + countKeys(child),
    Array.isArray(value) ? 0 : children.length,
  );
}

/** JSON.parse is far quicker than the YAML parser, but it drops a repeated key without a word. */
function parseIfPlainJson(text: string): unknown {
  try {
    const value: unknown = JSON.parse(text);
    const colons = text.replace(/"(?:[^"\\]|\\.)*"|[^":]+/g, '').length;
    return colons === countKeys(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Windows-1252 is taken on trust only where it gives Western text. Comments do not matter. */
function refuseOtherCodePages(file: string, text: string): void {
  const unlikely = /[^\t -~À-ÿ€£°²–—‘’“”„«»\u00a0]|[À-ÿ]{3}|£\p{L}/u;
  const line = text.split('\n').findIndex((content) => unlikely.test(content.replace(/(^|\s)#.*/, '')));
  if (line < 0) return;
  throw new InputError(
    `${file}, line ${line + 1}: the encoding is neither Unicode nor Western European. Save the file as UTF-8`,
  );
}

function isDeeperThan(levels: number, document: unknown): boolean {
  // By level and without repeats, because aliases may share a value or even hold themselves.
  let values = new Set([document]);
  for (let level = 0; level <= levels && values.size > 0; level++) {
    const children = new Set<unknown>();
    for (const value of values)
      for (const child of Object.values(value ?? {})) if (typeof child === 'object') children.add(child);
    values = children;
  }
  return values.size > 0;
}

function tooDeep(file: string): InputError {
  return new InputError(`${file} is nested deeper than the limit of ${LIMITS.nesting} levels`);
}

/** Near the end of its stack the YAML parser can crash the process, so it gets nothing that is far too deep. */
function parseYaml(text: string): unknown {
  const most = 4 * LIMITS.nesting;
  let [depth, isTooDeep] = [0, new RegExp(`^ *(?:[-?] +){${most}}|^ {${most}} *\\S`, 'm').test(text)];
  for (const [bracket] of text.matchAll(/[[\]{}]/g))
    isTooDeep ||= (depth += '[{'.includes(bracket) ? 1 : -1) > most;
  if (isTooDeep) throw new RangeError('it would exceed the call stack');
  return parse(text, { merge: true, logLevel: 'error', maxAliasCount: 100_000 });
}

/** The YAML parser reads about a megabyte a second, so a fleet that is too large is counted by its lines first. */
function refuseLargeFleet(file: string, text: string): void {
  const start = /^vpps:.*\n(?:\s*#.*\n|\n)*( *)- /m.exec(text);
  if (!start) return;
  const rest = text.slice(start.index + 1);
  const list = rest.slice(0, /\n[^\s#-]/.exec(rest)?.index);
  const count = list.split(`\n${start[1]}- `).length - 1;
  if (count > LIMITS.singleVpps)
    throw new InputError(
      `${file}: vpps has ${count} entries, but must have at most ${LIMITS.singleVpps}. Describe more by a table, under fleets`,
    );
}

/** Reads a YAML or JSON file, or stdin. */
export function readDocument(path: string): unknown {
  const file = sourceOf(path);
  const { text, isGuessed } = decodeText(path === STDIN ? readStdin() : readInputFile(path));
  if (isGuessed) refuseOtherCodePages(file, text);
  refuseLargeFleet(file, text);
  let document: unknown;
  try {
    document = parseIfPlainJson(text) ?? parseYaml(text);
  } catch (error) {
    if (/call stack/.test(messageOf(error))) throw tooDeep(file);
    const hint = text.includes('\u00a0')
      ? '\nThe file has no-break spaces, which YAML does not count as spaces'
      : '';
    throw new InputError(`${file} is not valid YAML or JSON: ${messageOf(error).trim()}${hint}`);
  }
  if (document === null) throw new InputError(`${file} is empty`);
  if (isDeeperThan(LIMITS.nesting, document)) throw tooDeep(file);
  return document;
}

/** The same, and far quicker, for a file that a program wrote. */
export function readWrittenDocument(file: string): unknown {
  try {
    return JSON.parse(readInputFile(file).toString());
  } catch {
    return readDocument(file);
  }
}
