import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { EXTRAS } from '../../orchestrator/input/scenario/extras.js';
import { COMMAND, newFolder, ROOT, startProgram } from '../support/cli.js';
import { fromCondaForge } from '../support/conda-forge.js';
import { caseFile } from '../support/scenarios.js';

const MAJORS = [20, 22, 24];

function installNode(major) {
  const binary = fromCondaForge(`nodejs=${major}`, 'node');
  assert.match(execFileSync(binary, ['--version'], { encoding: 'utf8' }), new RegExp(`^v${major}\\.`));
  return binary;
}

const nodes = MAJORS.map(installNode);

async function outputOf(node, ...args) {
  const { code, stdout, stderr } = await startProgram(node, args).ended;
  assert.equal(code, 0, stderr);
  return stdout;
}

async function assertSameOnAll(produce) {
  const [first, ...others] = await Promise.all(nodes.map(produce));
  assert.ok(first.length > 0);
  others.forEach((other, k) =>
    assert.ok(other === first, `Node ${MAJORS[k + 1]} differs from Node ${MAJORS[0]}`),
  );
}

const example = join(ROOT, 'examples', 'all-devices', 'scenario.yaml');

for (const [name, args] of Object.entries({
  "the paper's case": [],
  "the paper's method": [caseFile('convex'), '--method', 'paper', '--rounds', 30],
  'every device, under noise': [example, '--privacy', 'noisy', '--rounds', 8],
})) {
  test(`${name} gives the same bytes`, () =>
    assertSameOnAll(async (node) => {
      const out = newFolder();
      await outputOf(node, COMMAND, 'run', ...args, '--out', out, '--hosts', 1);
      const audit = await outputOf(
        node,
        COMMAND,
        'audit',
        out,
        '--scenario',
        args[0] ?? caseFile('paper'),
        '--json',
      );
      return (
        readFileSync(join(out, 'result.json'), 'utf8') + readFileSync(join(out, 'prices.csv'), 'utf8') + audit
      );
    }));
}

test('generate gives the same bytes', () =>
  assertSameOnAll((node) => outputOf(node, COMMAND, 'generate', '--vpps', 200, '--devices', EXTRAS.join())));

test('the functions that the linter allows give the same bits', () => {
  const script = `
    const hash = require('node:crypto').createHash('sha256');
    for (const name of ['exp', 'log', 'log1p', 'log2', 'log10', 'sin', 'cos', 'atan', 'atan2', 'acos']) {
      const at = (k) => Math[name](name === 'acos' ? k / 2e5 : (k / 2e5) * [1e-3, 1, 7, 300][k % 4], 0.37);
      hash.update(Float64Array.from({ length: 2e5 }, (_, k) => at(k + 1)));
    }
    console.log(hash.digest('hex'));`;
  return assertSameOnAll((node) => outputOf(node, '-e', script));
});
