import { lstatSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError, listSome, messageOf } from '../../protocol/errors.js';
import { printable } from '../results/text.js';

const EXAMPLE = fileURLToPath(new URL('../../../examples/from-files/', import.meta.url));
const SCHEMA = 'scenario.schema.json';
const SCHEMA_FROM_EXAMPLE = `../../schemas/${SCHEMA}`;

/** The example with a copy of the schema, so that editors find it wherever the folder goes. */
function starterFiles(): Map<string, string> {
  const read = (name: string): string => readFileSync(join(EXAMPLE, name), 'utf8');
  const tables = readdirSync(EXAMPLE).filter((name) => name.endsWith('.csv'));
  return new Map([
    ['scenario.yaml', read('scenario.yaml').replace(SCHEMA_FROM_EXAMPLE, `./${SCHEMA}`)],
    ...tables.map((name): [string, string] => [name, read(name)]),
    [SCHEMA, read(SCHEMA_FROM_EXAMPLE)],
  ]);
}

export function initCommand(dir: string): void {
  const files = starterFiles();
  try {
    mkdirSync(dir, { recursive: true });
    const taken = [...files.keys()].filter((name) => lstatSync(join(dir, name), { throwIfNoEntry: false }));
    if (taken.length > 0) throw new Error(`it already has ${listSome(taken)}`);
    for (const [name, content] of files) writeFileSync(join(dir, name), content, { flag: 'wx' });
  } catch (error) {
    throw new InputError(`cannot start a scenario in ${dir}: ${messageOf(error)}. Choose another folder`);
  }
  console.log(printable(`Wrote ${[...files.keys()].join(', ')} in ${dir}`));
  console.log(printable(`Edit them, then play the day: stackelgrid run ${join(dir, 'scenario.yaml')}`));
}
