import { constants, copyFileSync, mkdirSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isFolder } from '../../agents/common/files.js';
import { JOURNAL_FILE } from '../../agents/dso/journal.js';
import { POOL_FILE_NAME } from '../../agents/vpp/pool/record.js';
import { InputError } from '../../protocol/errors.js';
import { backtestDates, DAY_FOLDER } from '../results/folder.js';
import { readRunJournal } from '../results/record.js';
import { PRIVATE_FOLDER } from '../swarm/record.js';
import { withFolder } from './folder/claim.js';
import { castOf, partiesNamedIn } from './folder/parties.js';
import type { Folder } from './folder/record.js';
import { resultFilesOf } from './write.js';

/** The journals in the DSO's folder and the private files anywhere below the others, by their path in a run's folder. */
export function findRunFiles(dsoFolder: string, privateFolders: readonly string[]): Map<string, string> {
  const dates = backtestDates(dsoFolder);
  if (dates.length === 0) readRunJournal(dsoFolder, () => false);
  const found = new Map(
    (dates.length > 0 ? dates : ['']).map((date) => [
      join(date, JOURNAL_FILE),
      join(dsoFolder, date, JOURNAL_FILE),
    ]),
  );
  for (const folder of [...privateFolders, dsoFolder]) {
    if (!isFolder(folder)) throw new InputError(`${folder} is no folder`);
    for (const path of readdirSync(folder, { recursive: true, encoding: 'utf8' })) {
      const [name, parent] = [basename(path), basename(dirname(path))];
      if (!/^(dispatch|schedule)-.+\.json$/.test(name) && !POOL_FILE_NAME.test(name)) continue;
      found.set(join(PRIVATE_FOLDER, DAY_FOLDER.test(parent) ? parent : '', name), join(folder, path));
    }
  }
  return found;
}

/** Copies what the parties of a deployment wrote into one new run's folder, and does `conclude` there. */
export async function mergeRunFiles(
  dsoFolder: string,
  privateFolders: readonly string[],
  out: string,
  conclude: (folder: Folder) => void,
): Promise<void> {
  const files = findRunFiles(dsoFolder, privateFolders);
  const dates = backtestDates(dsoFolder);
  const days = (dates.length > 0 ? dates : [undefined]).map((folder) => {
    const { game, fingerprint = '' } = readRunJournal(join(dsoFolder, folder ?? ''), () => false);
    return { game, fingerprint, folder };
  });
  const names = [...files.keys()].map((path) => basename(path));
  const cast = { ...castOf({ dso: { days } }), ...partiesNamedIn(names, days[0].game.vpps) };
  await withFolder(
    out,
    { kind: 'run', cast, results: [...files.keys(), ...resultFilesOf(days)] },
    (folder) => {
      for (const [path, source] of files) {
        mkdirSync(dirname(join(out, path)), { recursive: true });
        copyFileSync(source, join(out, path), constants.COPYFILE_EXCL);
      }
      conclude(folder);
    },
  );
}
