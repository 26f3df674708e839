// The files of the release that added feeders, objectives, summaries and sweeps to the format.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { readJson, succeed } from '../support/cli.js';
import { assertRewritten, copyOfSaved } from '../support/saved.js';

const saved = (name) => `version-1-a0921bb/${name}`;
const PERIOD = ['--from', '2024-03-30', '--to', '2024-03-31'];
const GRID = ['--vary', 'vpps.farm.storage.capacity=2,4', '--jobs', 1];

for (const name of ['feeder', 'settled', 'summary', 'backtest', 'sweep']) {
  test(`a ${name} folder is reported with all that it held`, async () => {
    const out = copyOfSaved(saved(name));
    await succeed('report', out);
    assertRewritten(saved(name), out);
  });
}

for (const [name, command, ...flags] of [
  ['feeder', 'run'],
  ['settled', 'run'],
  ['noisy', 'run'],
  ['secure-sum', 'run'],
  ['backtest', 'run', ...PERIOD, '--rounds', 14],
  ['sweep', 'sweep', ...GRID],
]) {
  test(`an interrupted ${name} folder is played to its end`, async () => {
    const out = copyOfSaved(saved(`interrupted-${name}`));
    const read = (path) => readFileSync(join(out, path), 'utf8');
    const journals = readdirSync(out, { recursive: true }).filter((path) => path.endsWith('rounds.jsonl'));
    const played = journals.map(read);
    await succeed(command, join(out, 'scenario.json'), '--out', out, '--resume', '--hosts', 1, ...flags);
    for (const [i, path] of journals.entries()) {
      assert.ok(read(path).startsWith(played[i]), path);
      const { optimized } = readJson(out, path, '..', 'result.json');
      assert.ok(optimized.vpps.every(({ cost }) => Number.isFinite(cost)));
    }
  });
}
