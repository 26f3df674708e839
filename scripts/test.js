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
// Otherwise the first test that needs the broker would fetch it, and see that notice in its output.
spawnSync(process.execPath, [join('dist', 'orchestrator', 'cli', 'main.js'), 'broker-path'], {
  stdio: ['ignore', 'ignore', 'inherit'],
});
const options = ['--test', '--test-concurrency=2', '--test-reporter=spec', '--test-timeout=300000'];
process.exitCode = spawnSync(process.execPath, [...options, ...files], { stdio: 'inherit' }).status ?? 1;
