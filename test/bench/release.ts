// The release that the benchmark's ratios refer to, built from this repository's history.
import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

export const RELEASE = '26cfdaa';

let folder;

/** The folder of its compiled code. Its own build script compiles only once. */
export function buildRelease() {
  if (folder) return folder;
  const root = resolve('runs', `release-${RELEASE}`);
  mkdirSync(root, { recursive: true });
  const archive = execFileSync('git', ['archive', RELEASE], { maxBuffer: 1 << 30 });
  execFileSync('tar', ['-x', '-C', root], { input: archive });
  execFileSync('npm', ['run', '-s', 'build'], { cwd: root, stdio: ['ignore', 2, 2] });
  return (folder = join(root, 'dist'));
}

export const importReleased = (path) => import(pathToFileURL(join(buildRelease(), path)).href);
