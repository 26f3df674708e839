import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { test } from 'node:test';
import { COMMAND, newFolder, ROOT, stackelgrid, start, startProgram, succeed } from '../support/cli.js';
import { flatPair } from '../support/scenarios.js';

test('every command with a result reads its scenario from stdin, and prints nothing but that JSON', async () => {
  const cwd = newFolder();
  writeFileSync(join(cwd, 'load.csv'), `load\n${'5\n'.repeat(24)}`);
  writeFileSync(join(cwd, 'fee.json'), '{"fee":5}');
  const scenario = { ...flatPair(), dso: { rounds: 2 }, uncertainty: { samples: 2 } };
  scenario.vpps[0].load = { file: 'load.csv' };
  async function piped(text, ...args) {
    const { child, ended } = start(args, { cwd, stdio: 'pipe' });
    // A slow writer must be waited for.
    child.stdin.write(text.slice(0, 9));
    await sleep(400);
    child.stdin.end(text.slice(9));
    return ended;
  }
  const commands = {
    'result.json': ['run', '-'],
    'summary.json': ['evaluate', '-', '--sheet', 'fee.json', '--from', '2024-05-01', '--to', '2024-05-02'],
    'sweep.json': ['sweep', '-', '--vary', 'grid.sellPrice=10,20'],
    'equilibrium.json': [
      'equilibrium',
      '-',
      '--markups',
      0.1,
      '--seeds',
      1,
      '--players',
      scenario.vpps[0].id,
    ],
    'study.json': ['study', '-', '--seeds', 1, '--rounds', 2, '--epsilons', 8],
  };
  for (const [file, args] of Object.entries(commands)) {
    const { code, stdout, stderr } = await piped(
      JSON.stringify(scenario),
      ...args,
      '--json',
      '--out',
      args[0],
    );
    assert.equal(code, 0, stderr);
    const saved = JSON.parse(readFileSync(join(cwd, args[0], file), 'utf8'));
    assert.deepEqual(JSON.parse(stdout), saved, args[0]);
    assert.match(stderr, /Results are in/);
    if (args[0] !== 'study')
      assert.deepEqual(JSON.parse((await succeed('report', join(cwd, args[0]), '--json')).stdout), saved);
  }
  for (const args of [
    ['validate', '-'],
    ['audit', 'run', '--scenario', '-'],
    ['bound', '-'],
  ])
    assert.equal(
      JSON.parse((await piped(JSON.stringify(scenario), ...args, '--json')).stdout).version,
      1,
      args[0],
    );
  const { code, stdout, stderr } = await piped('', 'run', '-', '--json');
  assert.deepEqual([code, stdout, stderr], [2, '', 'error: stdin is empty\n']);
});

test('validate checks each day of a period, and names the first that cannot be read', async () => {
  const validate = (to) =>
    stackelgrid(
      'validate',
      join(ROOT, 'examples/from-files/scenario.yaml'),
      '--from',
      '2024-05-06',
      '--to',
      to,
    );
  assert.match((await validate('2024-05-08')).stdout, /is valid from 2024-05-06 to 2024-05-08/);
  const { code, stderr } = await validate('2024-06-30');
  assert.equal(code, 2);
  assert.match(stderr, /has no rows for 2024-05-13/);
});

test('the Python module that init copies passes its own tests', async () => {
  const cwd = newFolder();
  await succeed('init', cwd);
  const env = { ...process.env, PYTHONPATH: cwd, STACKELGRID: `"${process.execPath}" "${COMMAND}"` };
  const script = join(ROOT, 'test', 'python', 'test_stackelgrid.py');
  const { code, stderr } = await startProgram('/usr/bin/python3', [script], { cwd, env, timeout: 250_000 })
    .ended;
  assert.equal(code, 0, stderr);
  assert.match(stderr, /Ran [1-9]\d* tests/);
});
