import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import {
  newFolder,
  readJson,
  ROOT,
  stackelgrid,
  start,
  startProgram,
  waitUntil,
  writeTemporary,
} from '../support/cli.js';
import { smallScenario } from '../support/scenarios.js';

const withGuest = (guest) =>
  writeTemporary({ ...smallScenario(), vpps: [...smallScenario().vpps, { id: 'guest', ...guest }] });

test('the Python example fills an open seat, and trades as its own model says', async () => {
  const out = newFolder();
  const run = start(['run', withGuest({ external: true }), '--out', out, '--hosts', 1]);
  const seat = join(out, 'seats', 'guest.json');
  await waitUntil('the seat is offered', () => existsSync(seat));
  const guest = await startProgram('python3', [join(ROOT, 'examples', 'external_vpp.py'), seat]).ended;
  assert.equal(guest.code, 0, guest.stderr);
  assert.equal((await run.ended).code, 0);
  const { baseline, optimized } = readJson(out, 'result.json');
  assert.deepEqual(baseline.vpps[3], { id: 'guest', trade: [2, 2, 0, 0, 0, 2] });
  assert.deepEqual(
    optimized.vpps[3].trade,
    optimized.buyPrice.map((buy, t) => (optimized.sellPrice[t] > 60 ? -1 : buy > 60 ? 0 : 2)),
  );
});

test('a seat that stays empty is named, and never counted as zero', async () => {
  const out = newFolder();
  const { code, stderr } = await stackelgrid(
    'run',
    withGuest({ external: true }),
    '--out',
    out,
    '--deadline',
    8,
    '--hosts',
    1,
  );
  assert.equal(code, 1);
  assert.match(stderr, /VPP guest did not join within 8 s/);
  assert.ok(!existsSync(join(out, 'result.json')));
});
