import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { newFolder, ROOT } from '../support/cli.js';
import { fromCondaForge } from '../support/conda-forge.js';

const QUIET = ['--no-audit', '--no-fund'];
/** npm 12 does not run on Node 20. */
const NODE_FOLDER = dirname(fromCondaForge('nodejs=24', 'node'));

for (const major of [10, 12]) {
  test(`the README's install from a git URL works on npm ${major}`, () => {
    const [tools, cwd] = [newFolder(), newFolder()];
    const folders = [join(tools, 'node_modules', '.bin'), NODE_FOLDER];
    const env = { ...process.env, PATH: [...folders, process.env.PATH].join(delimiter) };
    const run = (program, ...args) =>
      execFileSync(program, args, { cwd, env, encoding: 'utf8', stdio: 'pipe', timeout: 240_000 });
    run('npm', 'install', '--prefix', tools, ...QUIET, `npm@${major}`);
    assert.equal(parseInt(run('npm', '--version')), major);

    writeFileSync(join(cwd, 'package.json'), '{}');
    const [, command] = /`npm (install .*)git\+URL`/.exec(readFileSync(join(ROOT, 'README.md'), 'utf8'));
    const url = `git+${pathToFileURL(ROOT).href.replace(/\/$/, '')}`;
    run('npm', ...command.trim().split(' '), ...QUIET, url);
    assert.match(run(join(cwd, 'node_modules', '.bin', 'stackelgrid'), 'generate', '--vpps', '1'), /"vpps"/);
  });
}
