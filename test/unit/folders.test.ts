import assert from 'node:assert/strict';
import { appendFileSync, cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { saveOutcomes } from '../../agents/common/outcomes.js';
import { openLedger } from '../../agents/vpp/privacy/ledger.js';
import { inputsOf } from '../../orchestrator/input/scenario/inputs.js';
import { loadScenario, parseScenario } from '../../orchestrator/input/scenario/load.js';
import { applyOverrides } from '../../orchestrator/input/scenario/overrides.js';
import { RECORD_FILE } from '../../orchestrator/results/folder.js';
import { readRunJournal } from '../../orchestrator/results/record.js';
import { openFolder, withFolder } from '../../orchestrator/workflows/folder/claim.js';
import { resultFilesOf, writeResults } from '../../orchestrator/workflows/write.js';
import { InputError } from '../../protocol/errors.js';
import { newFolder, ROOT } from '../support/cli.js';
import { copyOfSaved } from '../support/saved.js';
import { filesIn, plant, snapshotOf, stateOf, WAYS_TO_PLANT } from '../support/users-files.js';

const cast = { days: [{ fingerprint: 'f1' }], vpps: ['a'], pools: [], dataCenters: [], seats: [] };
const claim = { kind: 'run', cast, results: ['prices.csv'] };
const outcomeOf = (fingerprint) => ({ version: 1, id: 'a', fingerprint, outcomes: { baseline: 1 } });
const writePrices = (folder) => folder.write('prices.csv', 'ours');

test('a claim with any flag either refuses and changes nothing, or keeps every file of the user', async () => {
  const finished = copyOfSaved('version-1-a0921bb/feeder');
  const released = copyOfSaved('version-1-a0921bb/feeder');
  writeResults(openFolder(finished));
  const days = [readRunJournal(finished)];
  const own = { kind: 'run', results: resultFilesOf(days), cast: openFolder(finished).entries[0].cast };
  const names = filesIn(finished).flatMap((path) => [path, `${path}.partial`, `points/${path}`]);
  const cases = fc.tuple(
    fc.constantFrom(finished, released, newFolder()),
    fc.constantFrom({}, { force: true }, { resume: true }),
    fc.uniqueArray(fc.tuple(fc.constantFrom(...names), fc.constantFrom(...Object.values(WAYS_TO_PLANT))), {
      maxLength: 3,
      selector: ([path]) => path,
    }),
  );
  let taken = 0;
  for (const [source, flags, files] of fc.sample(cases, { seed: 1, numRuns: 120 })) {
    const out = newFolder();
    cpSync(source, out, { recursive: true });
    const planted = files.map(([path, how]) => plant(out, path, how));
    const [earlier, whole] = [planted.map(stateOf), snapshotOf(out)];
    try {
      await withFolder(out, { ...own, ...flags }, (folder) =>
        own.results.forEach((path) => folder.write(path, 'new')),
      );
      taken++;
    } catch (error) {
      assert.ok(error instanceof InputError, error);
      assert.deepEqual(snapshotOf(out), whole);
    }
    assert.deepEqual(planted.map(stateOf), earlier);
  }
  assert.ok(taken > 20 && taken < 100, String(taken));
});

test('every file that a run writes is one that it asks for beforehand', () => {
  const out = copyOfSaved('version-1-a0921bb/feeder');
  const folder = openFolder(out);
  writeResults(folder);
  const asked = [...resultFilesOf([readRunJournal(out)]), 'datapackage.json'];
  const written = folder.entries.flatMap(({ files = {} }) => Object.keys(files));
  assert.ok(written.includes('limits.csv'));
  assert.deepEqual(
    written.filter((path) => !asked.includes(path)),
    [],
  );
});

test("a result that was edited is the user's, and one that was emptied is not", async () => {
  const out = newFolder();
  await withFolder(out, claim, writePrices);
  writeFileSync(join(out, 'prices.csv'), 'ours, edited');
  await assert.rejects(withFolder(out, { ...claim, force: true }, writePrices), /changed since/);
  assert.throws(() => writePrices(openFolder(out)), /not as stackelgrid wrote it/);
  assert.deepEqual(filesIn(out), [RECORD_FILE, 'prices.csv']);
  writeFileSync(join(out, 'prices.csv'), '');
  appendFileSync(join(out, RECORD_FILE), '{"version":1,"fi');
  await withFolder(out, { ...claim, resume: true }, (folder) => folder.write('prices.csv', 'again'));
  await withFolder(out, { ...claim, force: true }, writePrices);
  assert.equal(readFileSync(join(out, 'prices.csv'), 'utf8'), 'ours');
});

test('a record cannot vouch for a file outside its folder', () => {
  const out = newFolder();
  writeFileSync(join(out, RECORD_FILE), JSON.stringify({ version: 1, files: { '../empty': '' } }) + '\n');
  assert.throws(() => openFolder(out), /is not a record/);
});

test("another game's private file is replaced neither by a run nor by its VPP", async () => {
  const out = newFolder();
  const file = join(out, 'private', 'dispatch-a.json');
  await withFolder(out, claim, writePrices);
  await saveOutcomes(file, outcomeOf('f2'));
  await assert.rejects(withFolder(out, { ...claim, force: true }, writePrices), /dispatch-a\.json/);
  await assert.rejects(saveOutcomes(file, outcomeOf('f1')), /is not of this run/);
  assert.deepEqual(JSON.parse(readFileSync(file, 'utf8')), outcomeOf('f2'));
});

test('a run that died after a ledger was written, before its first journal line, can resume', async () => {
  const out = newFolder();
  await withFolder(out, claim, () =>
    openLedger(join(out, 'private', 'ledger-a.jsonl')).append({ version: 1, request: 'r' }),
  );
  await assert.rejects(withFolder(out, claim, writePrices), /already holds.*--resume/);
  await withFolder(out, { ...claim, resume: true }, writePrices);
});

test('a scenario remembers the files that it was read from, through checks and overrides', async () => {
  const folder = join(ROOT, 'examples/from-files');
  const scenario = await parseScenario(
    applyOverrides(await loadScenario(join(folder, 'scenario.yaml')), { seed: 2 }),
  );
  const names = ['loads.csv', 'prices.csv', 'scenario.yaml', 'weather.csv'];
  assert.deepEqual(
    inputsOf([scenario]).sort(),
    names.map((name) => join(folder, name)),
  );
  const out = newFolder();
  await withFolder(out, claim, writePrices);
  const reading = { ...claim, force: true, inputs: [join(out, '.', 'prices.csv')] };
  await assert.rejects(withFolder(out, reading, writePrices), /prices\.csv is an input/);
});
