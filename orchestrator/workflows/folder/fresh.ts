import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, messageOf } from '../../../protocol/errors.js';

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
