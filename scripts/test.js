// Runs the named test folders. Node 20 has no globs, and later versions take no folders.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';

const files = process.argv.slice(2).flatMap((suite) => {
  const folder = join('dist', 'test', suite);
  return readdirSync(folder)
    .filter((name) => name.endsWith('.test.js'))
    .map((name) => join(folder, name));
});
const options = ['--test', '--test-concurrency=2', '--test-reporter=spec', '--test-timeout=300000'];
process.exitCode = spawnSync(process.execPath, [...options, ...files], { stdio: 'inherit' }).status ?? 1;
