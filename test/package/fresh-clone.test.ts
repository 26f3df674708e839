import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { test } from 'node:test';
import { newFolder, ROOT } from '../support/cli.js';

/** Runs programs in a clone with no dependencies, whose global packages go to a folder of their own. */
function freshClone() {
  const [cwd, prefix] = [newFolder(), newFolder()];
  const env = { ...process.env, npm_config_prefix: prefix };
  const run = (program, ...args) =>
    execFileSync(program, args, { cwd, env, encoding: 'utf8', stdio: 'pipe', timeout: 240_000 });
  run('git', 'clone', ROOT, '.');
  return { run, command: join(prefix, 'bin', 'stackelgrid') };
}

test('in a fresh clone, npm pack makes a tarball whose command works', () => {
  const { run, command } = freshClone();
  const [{ filename }] = JSON.parse(run('npm', 'pack', '--json'));
  run('npm', 'install', '--global', '--no-audit', '--no-fund', `./${filename}`);
  assert.match(run(command, 'validate', 'examples/paper.json'), /is valid/);
});

test('in a fresh clone, npm link gives a command that works', () => {
  const { run, command } = freshClone();
  run('npm', 'link', '--no-audit', '--no-fund');
  assert.match(run(command, 'validate', 'examples/paper.json'), /is valid/);
});
