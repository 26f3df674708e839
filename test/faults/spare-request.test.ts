import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { journalLength, newFolder, succeed, writeTemporary } from '../support/cli.js';
import { copyOfSaved } from '../support/saved.js';
import { smallScenario } from '../support/scenarios.js';

const linesOf = (file) => readFileSync(file, 'utf8').split(/(?<=\n)/);
const keepLines = (file, count) => writeFileSync(file, linesOf(file).slice(0, count).join(''));

test('a run resumes after a VPP answered a tariff that the search no longer asks, and --force counts anew', async () => {
  const out = newFolder();
  const command = ['run', writeTemporary(smallScenario({ rounds: 3 })), '--out', out, '--hosts', 1];
  await succeed(...command);
  const tally = join(out, 'private', 'ledger-town.terms.jsonl');
  const lines = linesOf(tally).slice(0, 4);
  writeFileSync(tally, lines.with(3, lines[3].replaceAll('"question":"', '"question":"other')).join(''));
  keepLines(join(out, 'rounds.jsonl'), 3);
  await succeed(...command, '--resume');
  assert.equal(linesOf(tally).filter((line) => line.includes('tariffRequests')).length, 1 + 3 + 1);
  await succeed(...command, '--force', '--seed', 2, '--method', 'probe');
});

test('a released secure-sum run resumes although its VPPs answered more than its journal holds', async () => {
  const out = copyOfSaved('version-1-interrupted-secure-sum');
  keepLines(join(out, 'rounds.jsonl'), journalLength(out) - 1);
  await succeed('run', join(out, 'scenario.json'), '--out', out, '--resume', '--hosts', 1);
  assert.equal(journalLength(out), 1 + 14 + 2);
});
