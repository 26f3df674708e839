// Programs that Debian lacks, or has in one version only.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './cli.js';

/** The path of `program`, from a package that `micromamba` installs once. */
export function fromCondaForge(spec, program) {
  const prefix = join(ROOT, 'node_modules', '.cache', 'conda-forge', spec.replace('=', '-'));
  const path = join(prefix, 'bin', program);
  if (!existsSync(path))
    execFileSync(
      'micromamba',
      ['create', '-qy', '-p', prefix, '-c', 'conda-forge', '--override-channels', spec],
      {
        stdio: ['ignore', 2, 2],
        timeout: 600_000,
      },
    );
  return path;
}
