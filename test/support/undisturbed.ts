import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { buildResult } from '../../orchestrator/results/result.js';
import { playInProcess } from '../../orchestrator/swarm/in-process.js';
import { journalLength, newFolder, readJson, succeed, waitUntil } from './cli.js';

const results = new Map();

/** Checks that a folder's result.json has the bytes of a game that nothing disturbed. */
export async function assertUndisturbed(out, scenario) {
  const key = JSON.stringify(scenario);
  if (!results.has(key))
    results.set(key, JSON.stringify(buildResult(await playInProcess(await parseScenario(scenario)))) + '\n');
  assert.ok(
    readFileSync(join(out, 'result.json'), 'utf8') === results.get(key),
    'result.json differs from an undisturbed run',
  );
}

/** Merges a deployment's files as its guide says, and checks the result. */
export async function assertMergedUndisturbed(deployment, scenario) {
  const out = newFolder();
  await succeed('report', join(deployment, 'dso', 'out'), '--private', deployment, '--out', out);
  await assertUndisturbed(out, scenario);
  assert.deepEqual(Object.keys(readJson(deployment, 'dso', 'out', 'result.json').optimized.vpps[0]), [
    'id',
    'trade',
  ]);
}

export function waitForRounds(out, count = 3) {
  const target = journalLength(out) + count;
  return waitUntil(`the journal has ${target} lines`, () => journalLength(out) >= target);
}
