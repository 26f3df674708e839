import {
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { newFolder } from './cli.js';

export const pathsIn = (folder) => readdirSync(folder, { recursive: true }).sort();
export const filesIn = (folder) =>
  pathsIn(folder).filter((path) => !lstatSync(join(folder, path)).isDirectory());

/** A file's bytes and identity, or where a link leads and what is there. */
export function stateOf(file) {
  const stats = lstatSync(file, { throwIfNoEntry: false });
  if (!stats) return 'missing';
  if (stats.isSymbolicLink()) return [readlinkSync(file), stateOf(readlinkSync(file))];
  return [stats.ino, stats.isDirectory() ? 'folder' : readFileSync(file, 'latin1')];
}

export const snapshotOf = (folder) => filesIn(folder).map((path) => [path, stateOf(join(folder, path))]);

/** The ways in which a user comes to own a name. Each returns the file that must then stay as it is. */
export const WAYS_TO_PLANT = {
  text: (file) => (writeFileSync(file, 'time,price\n00:00,41\n'), file),
  json: (file) => (writeFileSync(file, '{"version":1,"name":"mine","outcomes":{}}\n'), file),
  unended: (file) => (writeFileSync(file, '12'), file),
  folder: (file) => (mkdirSync(file), WAYS_TO_PLANT.text(join(file, 'notes.txt'))),
  link: (file) => (symlinkSync(WAYS_TO_PLANT.text(join(newFolder(), 'target')), file), file),
  brokenLink: (file) => (symlinkSync(join(newFolder(), 'nothing'), file), file),
};

/** Puts a user's file in place of whatever has that name. None if another of the user's is in the way. */
export function plant(folder, path, write) {
  const file = join(folder, path);
  try {
    mkdirSync(dirname(file), { recursive: true });
  } catch {
    return undefined;
  }
  rmSync(file, { recursive: true, force: true });
  return write(file);
}
