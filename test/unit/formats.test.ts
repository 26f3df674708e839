import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { readOwnJournal } from '../../agents/dso/journal.js';
import { readRunRecord } from '../../orchestrator/results/record.js';
import { buildResult } from '../../orchestrator/results/result.js';
import { loadScenario } from '../../orchestrator/scenario/load.js';
import { splitIntoRoles } from '../../orchestrator/swarm/roles.js';
import { readJson, ROOT } from '../support/cli.js';

const folder = join(ROOT, 'test', 'formats', 'version-1');

/** A later version may add fields, but must keep every saved one. */
function assertKeeps(actual, saved, path) {
  if (typeof saved !== 'object') return assert.ok(actual === saved, `${path} is ${actual}, not ${saved}`);
  for (const [key, value] of Object.entries(saved)) assertKeeps(actual?.[key], value, `${path}.${key}`);
}

test('a run saved in version 1 gives its saved result', () => {
  assertKeeps(buildResult(readRunRecord(folder)), readJson(folder, 'result.json'), 'result');
});

test('its scenario still opens, and still owns the journal, so that the run could resume', async () => {
  const [{ fingerprint }] = splitIntoRoles({ days: [await loadScenario(join(folder, 'scenario.json'))] }).dso
    .days;
  assert.equal(readOwnJournal(join(folder, 'rounds.jsonl'), fingerprint).exchanges.length, 1 + 3 + 2);
});
