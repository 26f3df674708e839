import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { test } from 'node:test';
import { newFolder } from '../support/cli.js';
import { assertTutorial } from '../support/doc-examples.js';
import { tarball } from '../support/tarball.js';

test('installed globally from a tarball, the command follows the tutorial', async () => {
  const prefix = newFolder();
  const flags = ['--global', '--prefix', prefix, '--no-audit', '--no-fund'];
  execFileSync('npm', ['install', ...flags, tarball()], { stdio: 'pipe', timeout: 240_000 });
  await assertTutorial(newFolder(), join(prefix, 'bin'));
});
