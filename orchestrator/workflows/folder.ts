import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, listSome, messageOf } from '../../protocol/errors.js';
import { DAY_FOLDER, holdsSweep, packageFileIn, SWEEP_FILE } from '../results/folder.js';
import { PRIVATE_FOLDER } from '../swarm/record.js';

export const LOCK_FILE = '.lock';
export const POINTS_FOLDER = 'points';
const POINT_FOLDER = /^[0-9a-f]{16}$/;

const RUN_FILE =
  /^(rounds\.jsonl|(result|summary|bound|audit|study)\.json|report\.html|(prices|trades|(fleet-)?dispatch|costs|tasks|history|samples|days|study|network|voltages|limits)\.csv|(dispatch|schedule|ledger)-.+\.jsonl?)$/;

/** The files in `folder` that a run writes. Whatever else is there is the user's, and is never touched. */
function runFilesIn(folder: string): string[] {
  const description = packageFileIn(folder);
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (!entry.isDirectory()) return RUN_FILE.test(entry.name) || path === description ? [path] : [];
    const isOwn =
      [PRIVATE_FOLDER, POINTS_FOLDER].includes(entry.name) ||
      [DAY_FOLDER, POINT_FOLDER].some((name) => name.test(entry.name));
    return isOwn ? runFilesIn(path) : [];
  });
}

function isAlive(pid: number): boolean {
  try {
    return pid > 0 && pid !== process.pid && process.kill(pid, 0);
  } catch {
    return false;
  }
}

function lock(folder: string): () => void {
  const file = join(folder, LOCK_FILE);
  if (existsSync(file)) {
    const pid = Number(readFileSync(file, 'utf8'));
    if (isAlive(pid))
      throw new InputError(`${folder} is in use by process ${pid}. If that is no run, delete ${file}`);
    rmSync(file);
  }
  writeFileSync(file, String(process.pid), { flag: 'wx' });
  return () => rmSync(file, { force: true });
}

/** Takes a folder for one run, and returns the function that frees it. */
export function claimFolder(
  folder: string,
  { resume, force, isSweep = false }: { resume?: boolean; force?: boolean; isSweep?: boolean },
): () => void {
  if (existsSync(folder) && !statSync(folder).isDirectory())
    throw new InputError(`${folder} is a file, not a folder. Choose another --out`);
  let release: () => void;
  try {
    mkdirSync(folder, { recursive: true });
    release = lock(folder);
  } catch (error) {
    throw error instanceof InputError
      ? error
      : new InputError(`cannot write to ${folder}: ${messageOf(error)}`);
  }
  const refuse = (cause: string): never => {
    release();
    throw new InputError(`${folder} ${cause}`);
  };
  const wasSweep = holdsSweep(folder);
  const sweepFiles = [SWEEP_FILE, 'sweep.csv'].map((name) => join(folder, name)).filter(existsSync);
  if (isSweep && !wasSweep && sweepFiles.length > 0)
    refuse(`already holds ${listSome(sweepFiles)}, which a sweep would overwrite. Choose another --out`);
  const earlier = [...runFilesIn(folder), ...(wasSweep ? sweepFiles : [])];
  // In a private mode, a VPP may have written its ledger before the journal had a line.
  const holdsRun = wasSweep || earlier.some((file) => /(\.jsonl|study\.csv)$/.test(file));
  if (holdsRun && resume && isSweep !== wasSweep)
    refuse(`holds a ${isSweep ? 'run, not a sweep' : 'sweep, not a run'}. Choose another --out`);
  if (earlier.length > 0 && !(holdsRun && (force || resume))) {
    // With no journal beside it, a prices.csv is the user's input, and not even --force may take it.
    const fix = holdsRun ? ', continue that run with --resume, or replace it with --force' : '';
    refuse(`already holds ${listSome(earlier, 2)}, which a run would overwrite. Choose another --out${fix}`);
  }
  if (force) for (const file of earlier) rmSync(file);
  return release;
}

/** Makes `<parent>/<name>-<n>` with the first free number. */
export function makeFreshFolder(name: string, parent: string = 'runs'): string {
  const stem =
    name
      .replace(/[^A-Za-z0-9]+/g, '-')
      .slice(0, 40)
      .replace(/^-|-$/g, '') || 'run';
  for (let number = 1; ; number++) {
    const folder = join(parent, `${stem}-${number}`);
    try {
      if (mkdirSync(folder, { recursive: true })) return folder;
    } catch (error) {
      throw new InputError(`cannot make ${folder}: ${messageOf(error)}. Name a folder with --out`);
    }
  }
}

export function resumeAdvice(out: string, { force }: { force?: boolean }): string {
  return `repeat the command with --out ${out} --resume${force ? ', and without --force' : ''}`;
}
