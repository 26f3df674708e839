import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, startProgram } from './cli.js';

/** Runs each example of docs/library.md in `cwd`, and checks that it prints what its comments say. */
export async function assertLibraryExamples(cwd) {
  const examples = [...readFileSync(join(ROOT, 'docs', 'library.md'), 'utf8').matchAll(/```js\n([^]*?)```/g)];
  assert.ok(examples.length >= 4);
  for (const [, code] of examples) {
    writeFileSync(join(cwd, 'example.mjs'), code);
    const { stdout, stderr } = await startProgram(process.execPath, ['example.mjs'], { cwd }).ended;
    const promised = [...code.matchAll(/console\.log.*; \/\/ (.*)/g)].map((match) => `${match[1]}\n`);
    assert.equal(stdout, promised.join(''), stderr);
  }
}
