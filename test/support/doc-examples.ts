import assert from 'node:assert/strict';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { readJson, ROOT, startProgram } from './cli.js';

/** Runs each example of docs/library.md in `cwd`, and checks that it prints what its comments say. */
export async function assertLibraryExamples(cwd) {
  const examples = [...readFileSync(join(ROOT, 'docs', 'library.md'), 'utf8').matchAll(/```js\n([^]*?)```/g)];
  assert.ok(examples.length >= 3);
  for (const [, code] of examples) {
    writeFileSync(join(cwd, 'example.mjs'), code);
    const { stdout, stderr } = await startProgram(process.execPath, ['example.mjs'], { cwd }).ended;
    const promised = [...code.matchAll(/console\.log.*; \/\/ (.*)/g)].map((match) => `${match[1]}\n`);
    assert.equal(stdout, promised.join(''), stderr);
  }
}

/** Runs the commands of docs/tutorial.md in `cwd`, with the command in `bin`, and checks what its text says of them. */
export async function assertTutorial(cwd, bin) {
  const blocks = [...readFileSync(join(ROOT, 'docs', 'tutorial.md'), 'utf8').matchAll(/```sh\n([^]*?)```/g)];
  // Debian's Python has pandas.
  symlinkSync('/usr/bin/python3', join(bin, 'python3'));
  const PATH = bin + delimiter + process.env.PATH;
  const script = blocks.map(([, commands]) => commands).join('');
  const options = { cwd, env: { ...process.env, PATH }, timeout: 280_000 };
  const { code, stdout, stderr } = await startProgram('sh', ['-ec', script], options).ended;
  assert.equal(code, 0, stderr);
  assert.match(stdout, /my-wind\.csv[^]*kW[^]*ASSUMED/);
  const [dayAhead, settled, feeder] = ['day-ahead', 'settled', 'feeder'].map((name) =>
    readJson(cwd, 'study/runs', name, 'result.json'),
  );
  assert.ok(settled.optimized.dsoRevenue < dayAhead.optimized.dsoRevenue);
  assert.ok(settled.uncertainty.optimized.mean > dayAhead.uncertainty.optimized.mean);
  assert.ok(
    Math.max(...feeder.unlimited.network.maxLoading) > 1 && feeder.optimized.network.violatedSteps === 0,
  );
  assert.equal(readJson(cwd, 'study/runs/wind/sweep.json').points.filter(({ played }) => played).length, 6);
  assert.match(stdout, /2024-10-27 02:00:00\+02:00[^]*2024-10-27 02:00:00\+01:00/);
  assert.equal(readFileSync(join(cwd, 'study/tariff.png')).toString('latin1', 1, 4), 'PNG');
}
