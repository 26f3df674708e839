import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { readOwnJournal } from '../../agents/dso/journal.js';
import { loadScenario } from '../../orchestrator/input/scenario/load.js';
import { readRunJournal, readRunRecord } from '../../orchestrator/results/record.js';
import { buildResult } from '../../orchestrator/results/result.js';
import { splitIntoRoles } from '../../orchestrator/swarm/roles.js';
import { readJson, ROOT } from '../support/cli.js';
import { assertKeeps, savedPath } from '../support/saved.js';
import { describeSurface } from '../support/surface.js';

for (const name of ['version-1', 'version-1-secure-sum', 'version-1-noisy']) {
  const folder = savedPath(name);

  test(`${name} gives its saved result`, () => {
    assertKeeps(buildResult(readRunRecord(folder)), readJson(folder, 'result.json'));
  });

  test(`the scenario of ${name} still owns its journal`, async () => {
    const { dso } = splitIntoRoles({
      days: [await loadScenario(savedPath(name, 'scenario.json'))],
      noise: readRunJournal(folder).game.privacy.noise,
    });
    const { exchanges } = readOwnJournal(savedPath(name, 'rounds.jsonl'), dso.days[0].fingerprint);
    assert.equal(exchanges.length, 1 + 3 + 2);
  });
}

test('no released export, type, flag, default or message field is gone', async () => {
  const present = new Set(await describeSurface(ROOT));
  const released = ['version-1-surface.txt', 'version-1-a0921bb/surface.txt'].flatMap((name) =>
    readFileSync(savedPath(name), 'utf8').trim().split('\n'),
  );
  assert.deepEqual(
    released.filter((line) => !present.has(line)),
    [],
  );
});
