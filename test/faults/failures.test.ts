import assert from 'node:assert/strict';
import { linkSync, renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { newFolder, stackelgrid, start, succeed, writeTemporary } from '../support/cli.js';
import { smallScenario } from '../support/scenarios.js';
import { waitForRounds } from '../support/undisturbed.js';

const crowdedHost = (tradeLimit) =>
  writeTemporary({
    version: 1,
    grid: { buyPrice: [40, 95, 120, 60], sellPrice: [15, 10, 30, 20] },
    dso: { rounds: 12 },
    vpps: [
      {
        id: 'host',
        load: [0.4, 0, 0, 0],
        tradeLimit,
        dataCenter: {
          id: 'racks',
          coupling: 'incentive',
          powerAtFullCpu: 0.5,
          tasks: [{ cpu: 0.6, hours: 1 }],
        },
      },
    ],
  });

test('a host that private tasks may overload is warned, then told the step and the limit', async () => {
  assert.match(
    (await succeed('validate', crowdedHost(0.5))).stderr,
    /warning: host .*incentive coupling.*step 0 .*0\.7 MW.*tradeLimit/,
  );
  const { code, stderr } = await stackelgrid('run', crowdedHost(0.5), '--out', newFolder());
  assert.equal(code, 1);
  assert.match(stderr, /step 0 .*incentive coupling, given tradeLimit/);
  assert.doesNotMatch(stderr, /--resume/);
  assert.doesNotMatch((await succeed('run', crowdedHost(0.7), '--out', newFolder())).stderr, /warning/);
});

/** Writing to this device fails as on a full disk. */
const FULL = '/dev/full';

test('a journal that cannot grow ends the run at once, by its name, and the run resumes', async () => {
  const [out, file] = [newFolder(), writeTemporary(smallScenario({ rounds: 150, method: 'probe' }))];
  const journal = join(out, 'rounds.jsonl');
  const { ended } = start(['run', file, '--out', out]);
  await waitForRounds(out);
  linkSync(journal, `${journal}.kept`);
  symlinkSync(FULL, `${journal}.full`);
  renameSync(`${journal}.full`, journal);
  const { code, stderr } = await ended;
  assert.equal(code, 1);
  assert.match(stderr, /error: cannot write .*rounds\.jsonl: ENOSPC.*\n.*--resume/);
  assert.doesNotMatch(stderr, /restarting|did not join/);
  renameSync(`${journal}.kept`, journal);
  await succeed('run', file, '--out', out, '--resume');
});

for (const name of ['private/dispatch-farm.json', 'private/schedule-racks.json', 'result.json']) {
  test(`a full disk under ${name} is named, and the run resumes`, async () => {
    const [out, file] = [newFolder(), writeTemporary(smallScenario({ rounds: 2, coupling: 'incentive' }))];
    const NODE_OPTIONS = `--import ${new URL('../support/full-disk.js', import.meta.url)}`;
    const env = { ...process.env, NODE_OPTIONS, FULL_UNDER: join(out, name) };
    const { code, stderr } = await start(['run', file, '--out', out], { env }).ended;
    assert.equal(code, 1);
    assert.ok(stderr.includes(`cannot write ${join(out, name)}: ENOSPC`), stderr);
    assert.doesNotMatch(stderr, /restarting/);
    await succeed('run', file, '--out', out, '--resume');
  });
}
