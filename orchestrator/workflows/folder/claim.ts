// The rules by which a command takes a folder: it replaces what the record vouches for, and nothing else.
import { existsSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { isFolder, isTaken, makeFolder } from '../../../agents/common/files.js';
import { JOURNAL_FILE } from '../../../agents/dso/journal.js';
import { InputError, listSome, messageOf } from '../../../protocol/errors.js';
import { backtestDates, DAY_FOLDER, RECORD_FILE } from '../../results/folder.js';
import { lockFolder } from './lock.js';
import { type Cast, partyFilesOf } from './parties.js';
import { type Entry, type Folder, folderWith, type Kind, readRecord } from './record.js';
import { provenEntries } from './unrecorded.js';

export interface Claim {
  kind: Kind;
  /** The results that the command may write. */
  results: readonly string[];
  cast?: Cast;
  /** The folders of a sweep's runs. */
  runs?: string[];
  /** The files that the command reads. */
  inputs?: readonly string[];
  resume?: boolean;
  force?: boolean;
  /** Throws if what the folder holds cannot be continued. */
  checkResumable?(): void;
}

export function openFolder(path: string): Folder {
  const saved = readRecord(path);
  return folderWith(path, saved, saved.length === 0 && existsSync(path) ? provenEntries(path) : []);
}

/** The folder of the run that `path` belongs to, and the day within it if `path` is one day of a backtest. */
export function openRunFolder(path: string): [folder: Folder, day: string] {
  const [parent, name] = [dirname(resolve(path)), basename(resolve(path))];
  const above =
    DAY_FOLDER.test(name) && backtestDates(parent).includes(name) ? openFolder(parent) : undefined;
  const isDay = above?.entries.some(({ cast }) => cast?.days.some(({ folder }) => folder === name));
  return above && isDay ? [above, name] : [openFolder(path), ''];
}

const runsOf = ({ entries }: Folder): Set<string> => new Set(entries.flatMap(({ runs = [] }) => runs));

const nameOf = ({ kind, cast }: Entry): string | undefined => (cast?.days.at(0)?.folder ? 'backtest' : kind);

const withArticle = (name?: string): string => `${name === 'equilibrium' ? 'an' : 'a'} ${name}`;

/** What stands where the command would write a file, or would need a folder. */
function obstaclesTo(
  folder: Folder,
  { results, cast, runs = [] }: Claim,
  own: ReadonlySet<string>,
): string[] {
  const obstacles: string[] = [];
  const checked = new Map([['.', true]]);
  function isOpen(path: string): boolean {
    if (!checked.has(path)) {
      const full = join(folder.path, path);
      const exists = isOpen(dirname(path)) && isTaken(full);
      // A folder with a record of its own is another run's.
      const isBlocked =
        exists && (!isFolder(full) || (DAY_FOLDER.test(path) && isTaken(join(full, RECORD_FILE))));
      if (isBlocked) obstacles.push(path);
      checked.set(path, exists && !isBlocked);
    }
    return checked.get(path) === true;
  }
  const check = (path: string): void => {
    if (isOpen(dirname(path)) && !own.has(path) && isTaken(join(folder.path, path))) obstacles.push(path);
  };
  for (const [path] of cast ? partyFilesOf(cast) : []) check(path);
  results.forEach(check);
  const ownRuns = runsOf(folder);
  for (const run of runs) if (!ownRuns.has(run)) check(join(run, JOURNAL_FILE));
  return obstacles;
}

/** Each folder that holds a part of the results, with its own files. */
function holdingsOf(folder: Folder): [Folder, Set<string>][] {
  const runs = [...runsOf(folder)].map((run) => join(folder.path, run)).filter(isFolder);
  return [...runs.map(openFolder), folder].map((each) => [each, new Set(each.ownFiles())]);
}

/** By what the system knows a file, whichever link or spelling leads to it. */
function identityOf(file: string): string {
  const { dev, ino } = statSync(file, { bigint: true });
  return `${dev} ${ino}`;
}

function refuseToReplace(inputs: readonly string[], holdings: readonly [Folder, Set<string>][]): void {
  const read = new Set(inputs.filter(existsSync).map(identityOf));
  for (const [{ path }, own] of holdings) {
    const input = [...own].find((file) => read.has(identityOf(join(path, file))));
    if (input)
      throw new InputError(
        `${join(path, input)} is an input of this command, and would be replaced with the results that it belongs to. Choose another --out`,
      );
  }
}

async function remove(holdings: readonly [Folder, Set<string>][], locked: Folder): Promise<void> {
  for (const [folder, own] of holdings) {
    const release = folder === locked ? undefined : await lockFolder(folder.path);
    // With the record still there, a crash in between leaves no file without its owner.
    if (folder.entries.length > 0) folder.note({});
    for (const path of own) rmSync(join(folder.path, path));
    rmSync(join(folder.path, RECORD_FILE), { force: true });
    release?.();
  }
}

/** Refuses before anything is changed. */
async function prepare(path: string, claim: Claim): Promise<Folder> {
  const { kind, cast, runs, inputs = [], resume, force } = claim;
  const [found, day] = openRunFolder(path);
  if (day) throw new InputError(`${path} is one day of the backtest in ${found.path}. Choose another --out`);
  let folder = found;
  const holdings = force
    ? holdingsOf(folder)
    : [[folder, new Set(folder.ownFiles())] as [Folder, Set<string>]];
  const [, own] = holdings[holdings.length - 1];
  const listed = (paths: Iterable<string>): string =>
    listSome(
      [...paths].map((file) => join(path, file)),
      2,
    );
  if (resume && !force) {
    const [earlier, wanted] = [folder.entries.find((entry) => entry.kind) ?? claim, claim].map(nameOf);
    if (own.size > 0 && earlier !== wanted)
      throw new InputError(
        `${path} holds ${withArticle(earlier)}, not ${withArticle(wanted)}. Choose another --out`,
      );
    claim.checkResumable?.();
  }
  const obstacles = obstaclesTo(folder, claim, own);
  if (obstacles.length > 0)
    throw new InputError(
      `${path} already holds ${listed(obstacles)}, which a ${kind === 'sweep' ? kind : 'run'} would overwrite. Choose another --out, or move away what is yours: not even --force replaces a file that stackelgrid did not write here, or that was changed since`,
    );
  if (own.size > 0) refuseToReplace(inputs, holdings);
  if (own.size > 0 && !resume && !force)
    throw new InputError(
      `${path} already holds ${listed(own)}, which a run would overwrite. Choose another --out, continue that run with --resume, or replace it with --force`,
    );
  if (force || own.size === 0) {
    await remove(holdings, folder);
    folder = folderWith(path, []);
  }
  const isKnown = folder.entries.some((entry) => isDeepStrictEqual([entry.cast, entry.runs], [cast, runs]));
  folder.note(isKnown ? { kind } : { kind, cast, runs });
  return folder;
}

/** Does `work` in a folder that no other run can take meanwhile. */
export async function withFolder<T>(
  path: string,
  claim: Claim,
  work: (folder: Folder) => T | Promise<T>,
): Promise<T> {
  if (existsSync(path) && !isFolder(path))
    throw new InputError(`${path} is a file, not a folder. Choose another --out`);
  let release: () => void;
  try {
    makeFolder(path);
    release = await lockFolder(path);
  } catch (error) {
    throw error instanceof InputError
      ? error
      : new InputError(`cannot write to ${path}: ${messageOf(error)}`);
  }
  try {
    return await work(await prepare(path, claim));
  } finally {
    release();
  }
}
