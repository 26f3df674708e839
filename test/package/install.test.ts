import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { newFolder, readJson, ROOT } from '../support/cli.js';
import { assertLibraryExamples } from '../support/doc-examples.js';
import { tarball } from '../support/tarball.js';

const TYPED_USE = `import { type Follower, loadScenario, playGame } from 'stackelgrid';
const idle: Follower = ({ plant }) => ({ trade: plant.load, cost: 0 });
const result = await playGame(await loadScenario(), { followers: { vpp1: idle } });
export const revenue: number = result.optimized.dsoRevenue;
// @ts-expect-error: the types are real, not any
export const wrong: string = (await loadScenario()).grid.buyPrice[0];
`;

for (const [source, locate] of [
  ['a tarball', tarball],
  ['a git URL', () => `git+${pathToFileURL(ROOT).href.replace(/\/$/, '')}`],
]) {
  test(`installed from ${source}, the command plays the paper's case and the library has its types`, async () => {
    const cwd = newFolder();
    const run = (program, ...args) =>
      execFileSync(program, args, { cwd, encoding: 'utf8', stdio: 'pipe', timeout: 240_000 });
    writeFileSync(join(cwd, 'package.json'), '{"type":"module"}');
    run('npm', 'install', '--allow-git=all', '--no-audit', '--no-fund', locate());

    const command = join(cwd, 'node_modules', '.bin', 'stackelgrid');
    assert.match(run(command, 'run', '--out', 'out', '--rounds', '25'), /DSO revenue/);
    const { baseline, optimized } = readJson(cwd, 'out', 'result.json');
    assert.ok(
      optimized.dsoRevenue > 1.1 * baseline.dsoRevenue && existsSync(join(cwd, 'out', 'report.html')),
    );
    run(command, 'init', 'mine');
    assert.match(run(command, 'validate', 'mine/scenario.yaml'), /is valid/);

    await assertLibraryExamples(cwd);
    writeFileSync(join(cwd, 'use.ts'), TYPED_USE);
    run(
      process.execPath,
      join(ROOT, 'node_modules/typescript/bin/tsc'),
      ...'--noEmit --strict --module nodenext --target es2022 use.ts'.split(' '),
    );
  });
}
