// The releases that the benchmark's ratios refer to, built from this repository's history.
import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

export const RELEASE = '26cfdaa';
export const LATEST_RELEASE = 'a0921bb';

const folders = new Map();

/** The folder of its compiled code. Its own build script compiles only once. */
export function buildRelease(commit = RELEASE) {
  if (folders.has(commit)) return folders.get(commit);
  const root = resolve('runs', `release-${commit}`);
  mkdirSync(root, { recursive: true });
  const archive = execFileSync('git', ['archive', commit], { maxBuffer: 1 << 30 });
  execFileSync('tar', ['-x', '-C', root], { input: archive });
  execFileSync('npm', ['run', '-s', 'build'], { cwd: root, stdio: ['ignore', 2, 2] });
  return folders.set(commit, join(root, 'dist')).get(commit);
}

export const releasedUrl = (path, commit) => pathToFileURL(join(buildRelease(commit), path)).href;
export const importReleased = (path, commit) => import(releasedUrl(path, commit));
