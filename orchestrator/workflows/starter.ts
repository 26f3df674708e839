import { lstatSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { writePieces } from '../../agents/common/files.js';
import { InputError, listSome, messageOf } from '../../protocol/errors.js';

const EXAMPLE = fileURLToPath(new URL('../../../examples/from-files/', import.meta.url));
const SCHEMA = 'scenario.schema.json';
const SCHEMA_FROM_EXAMPLE = `../../schemas/${SCHEMA}`;
const FOR_TUTORIAL = ['../feeder/valley.m', '../plot_run.py', '../../python/stackelgrid.py'];

/** The example with a copy of the schema, so that editors find it wherever the folder goes. */
function starterFiles(): Map<string, string> {
  const read = (name: string): string => readFileSync(join(EXAMPLE, name), 'utf8');
  const tables = readdirSync(EXAMPLE).filter((name) => name.endsWith('.csv'));
  return new Map([
    ['scenario.yaml', read('scenario.yaml').replace(SCHEMA_FROM_EXAMPLE, `./${SCHEMA}`)],
    ...tables.map((name): [string, string] => [name, read(name)]),
    [SCHEMA, read(SCHEMA_FROM_EXAMPLE)],
    ...FOR_TUTORIAL.map((path): [string, string] => [basename(path), read(path)]),
  ]);
}

/** Writes a scenario to start from into `folder`, and returns the names of its files. */
export function writeStarter(
  folder: string,
  files: ReadonlyMap<string, Iterable<string>> = starterFiles(),
): string[] {
  try {
    mkdirSync(folder, { recursive: true });
    const taken = [...files.keys()].filter((name) =>
      lstatSync(join(folder, name), { throwIfNoEntry: false }),
    );
    if (taken.length > 0) throw new Error(`it already has ${listSome(taken)}`);
    for (const [name, content] of files) writePieces(join(folder, name), content);
  } catch (error) {
    throw new InputError(`cannot start a scenario in ${folder}: ${messageOf(error)}. Choose another folder`);
  }
  return [...files.keys()];
}
