// A folder's record of the files that stackelgrid wrote there. Whatever it does not vouch for is the user's.
import { createHash, randomBytes } from 'node:crypto';
import { appendFileSync, existsSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { isAbsolute, join, sep } from 'node:path';
import { z } from 'zod';
import { flushNow } from '../../../agents/common/durable.js';
import {
  appendDurably,
  beginsWith,
  completeLines,
  entryAt,
  headOf,
  isTaken,
  writePieces,
  writing,
} from '../../../agents/common/files.js';
import { InputError } from '../../../protocol/errors.js';
import { bytePieces } from '../../input/files/text.js';
import { RECORD_FILE } from '../../results/folder.js';
import { castSchema, partyFilesOf } from './parties.js';

const pathSchema = z.string().refine((path) => !isAbsolute(path) && !path.split(/[/\\]/).includes('..'));

const entrySchema = z.strictObject({
  version: z.literal(1),
  /** The command whose folder this is. */
  kind: z.enum(['run', 'sweep', 'study', 'equilibrium']).optional(),
  cast: castSchema.optional(),
  /** The runs of a sweep or an equilibrium, each in a folder with a record of its own. */
  runs: z.array(pathSchema).optional(),
  /** The SHA-256 of files that were written whole, by path. */
  files: z.record(pathSchema, z.string()).optional(),
});
export type Entry = Omit<z.infer<typeof entrySchema>, 'version'>;
export type Kind = NonNullable<Entry['kind']>;

/** A record is the same on every system. */
export const portable = (path: string): string => path.replaceAll(sep, '/');

export function digestOf(file: string): string {
  const hash = createHash('sha256');
  for (const piece of bytePieces(file)) hash.update(piece);
  return hash.digest('hex');
}

/** The entries of a folder's record; none if it has no record. */
export function readRecord(folder: string): Entry[] {
  const file = join(folder, RECORD_FILE);
  if (!isTaken(file)) return [];
  const refusal = new InputError(
    `${file} is not a record that this stackelgrid can read. Move it away, or choose another --out`,
  );
  if (!beginsWith(file, ['{"version":1,'])) throw refusal;
  return [...completeLines(file)].flatMap((line) => {
    let json: unknown;
    try {
      json = JSON.parse(line.toString());
    } catch {
      // A crash cut this line off, before the file that it announced was in place.
      return [];
    }
    const { data } = entrySchema.safeParse(json);
    if (!data) throw refusal;
    return [data];
  });
}

/** A folder that holds results. All paths are relative to it. */
export interface Folder {
  path: string;
  entries: readonly Entry[];
  note(entry: Entry): void;
  /** Whether this file was written whole by stackelgrid, and has not been changed since. */
  hasWritten(path: string): boolean;
  /** The files that are still as stackelgrid or its parties left them. */
  ownFiles(): Generator<string>;
  /** Replaces no file but one that `hasWritten` vouches for. Any other must already have this content. */
  write(path: string, content: string | Iterable<string>): void;
}

/** `unsaved` are entries that the record lacks. They are saved with the first that is noted, so a refusal leaves no trace. */
export function folderWith(folder: string, saved: readonly Entry[], unsaved: Entry[] = []): Folder {
  const recordFile = join(folder, RECORD_FILE);
  const entries: Entry[] = [];
  const digests = new Map<string, Set<string>>();
  function learn(entry: Entry): void {
    entries.push(entry);
    for (const [path, digest] of Object.entries(entry.files ?? {}))
      digests.set(path, (digests.get(path) ?? new Set<string>()).add(digest));
  }
  [...saved, ...unsaved].forEach(learn);
  let isCutOff = existsSync(recordFile) && ![undefined, 0x0a].includes(readFileSync(recordFile).at(-1));

  function note(entry: Entry): void {
    if (isCutOff) appendFileSync(recordFile, '\n');
    isCutOff = false;
    for (const each of [...unsaved.splice(0), entry]) appendDurably(recordFile, { version: 1, ...each });
    learn(entry);
  }

  function hasWritten(path: string): boolean {
    const [file, known] = [join(folder, path), digests.get(portable(path))];
    const stats = known && entryAt(file);
    // A power cut may empty a file, and then there is nothing to lose.
    return stats?.isFile() === true && (stats.size === 0 || known?.has(digestOf(file)) === true);
  }

  function* ownFiles(): Generator<string> {
    for (const { cast } of entries)
      for (const [path, starts] of cast ? partyFilesOf(cast) : [])
        if (beginsWith(join(folder, path), starts)) yield path;
    yield* [...digests.keys()].map((path) => join(path)).filter(hasWritten);
  }

  function mayReplace(path: string): boolean {
    if (!isTaken(join(folder, path)) || hasWritten(path)) return true;
    // `audit` and `report` take no lock, and may have written since the record was read.
    readRecord(folder).forEach(learn);
    return hasWritten(path);
  }

  function write(path: string, content: string | Iterable<string>): void {
    const file = join(folder, path);
    const draft = `${file}.${randomBytes(8).toString('hex')}.partial`;
    try {
      writing(file, () => writePieces(draft, content));
      const digest = digestOf(draft);
      if (mayReplace(path)) {
        if (!digests.get(portable(path))?.has(digest)) note({ files: { [portable(path)]: digest } });
        writing(file, () => (flushNow(draft), renameSync(draft, file)));
      } else if (!headOf(file, 0) || digestOf(file) !== digest) {
        throw new InputError(
          `${file} is not as stackelgrid wrote it, and is left alone. Move it away, and repeat the command; a run needs --resume`,
        );
      }
    } finally {
      rmSync(draft, { force: true });
    }
  }

  return { path: folder, entries, note, hasWritten, ownFiles, write };
}
