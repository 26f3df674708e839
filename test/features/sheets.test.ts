import assert from 'node:assert/strict';
import { cpSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { evaluateSheet } from '../../orchestrator/index.js';
import {
  newFolder,
  readJson,
  readText,
  ROOT,
  stackelgrid,
  start,
  startProgram,
  succeed,
  waitUntil,
  writeTemporary,
} from '../support/cli.js';
import { assertClose } from '../support/close.js';
import { SEARCHED, town } from '../support/sheets.js';

// Thursday to Sunday. The search sees the first three.
const DATES = ['2024-05-09', '2024-05-10', '2024-05-11', '2024-05-12'];
const PERIOD = ['--from', DATES[0], '--to', DATES[3], '--hosts', 1];
const HELD_BACK = [...PERIOD, '--search-to', DATES[2]];
const file = writeTemporary(town(SEARCHED));
const linesOf = (out, date) => readText(out, date, 'rounds.jsonl').split(/(?<=\n)/);

async function run(scenario, ...flags) {
  const out = newFolder();
  await succeed('run', scenario, '--out', out, ...flags);
  return out;
}
const whole = await run(file, ...HELD_BACK);

test('one sheet lowers the peak at the same bill, and gives the same again when it is evaluated', async () => {
  const { totals } = readJson(whole, 'summary.json');
  assert.ok(totals.optimized.peak < 0.9 * totals.baseline.peak);
  const sheet = readJson(whole, 'sheet.json');
  let [before, after] = [0, 0];
  for (const date of DATES.slice(0, 3)) {
    for (const { trade } of readJson(whole, date, 'result.json').baseline.vpps) {
      after += sheet.peakCharge * Math.max(0, ...trade);
      trade.forEach((power, hour) => {
        const isEvening = date < DATES[2] && hour >= 17 && hour < 21;
        before += 40 * Math.max(0, power);
        after += (isEvening ? sheet.windows[0] : sheet).fee * Math.max(0, power);
      });
    }
  }
  assertClose(after, before, 0.001 * before);
  const { totals: played } = await evaluateSheet(file, sheet, {
    from: DATES[0],
    to: DATES[3],
    out: newFolder(),
    hosts: 1,
  });
  for (const key of ['dsoRevenue', 'vppCost', 'peak'])
    assert.deepEqual(
      [played.baseline[key], played.evaluated[key]],
      [totals.baseline[key], totals.optimized[key]],
    );
});

test('the search sees nothing of the days after --search-to', async () => {
  const shorter = await run(file, '--from', DATES[0], '--to', DATES[2], '--hosts', 2);
  assert.equal(readText(shorter, 'sheet.json'), readText(whole, 'sheet.json'));
  const kinds = linesOf(whole, DATES[3]).map((line) => JSON.parse(line).kind);
  assert.deepEqual(kinds, ['baseline', 'round', 'chosen', 'settlement', 'settlement']);
});

test('secure sums give the same sheet and figures, and no single peak', async () => {
  const out = await run(file, ...HELD_BACK, '--privacy', 'secure-sum');
  assert.equal(readText(out, 'sheet.json'), readText(whole, 'sheet.json'));
  assert.deepEqual(readJson(out, 'summary.json').totals, readJson(whole, 'summary.json').totals);
  assert.ok(
    linesOf(out, DATES[0]).every((line) => Object.keys(JSON.parse(line).received).join() === 'totals'),
  );
});

test('a search that stopped within a round, or within the settlements, resumes to the same bytes', async () => {
  const all = linesOf(whole, DATES[0]).length;
  for (const kept of [
    [5, 4, 4, 0],
    [all, all - 1, all - 2, 0],
    [all, all, all, 2],
  ]) {
    const out = newFolder();
    cpSync(whole, out, { recursive: true });
    DATES.forEach((date, d) =>
      writeFileSync(join(out, date, 'rounds.jsonl'), linesOf(whole, date).slice(0, kept[d]).join('')),
    );
    await succeed('run', file, '--out', out, '--resume', ...HELD_BACK);
    for (const date of DATES) assert.deepEqual(linesOf(out, date), linesOf(whole, date));
    assert.equal(readText(out, 'summary.json'), readText(whole, 'summary.json'));
  }
  const { code, stderr } = await stackelgrid('run', file, '--out', whole, '--resume', ...PERIOD);
  assert.equal(code, 2);
  assert.match(stderr, /another scenario or other settings/);
});

test('the objectives of revenue take the highest fee that customers cannot avoid', async () => {
  const dso = { baseline: { fee: 5 }, sheet: { fee: { min: 0, max: 10 } }, rounds: 8 };
  for (const objective of ['dayAhead', 'settled']) {
    const out = await run(writeTemporary(town({ ...dso, objective })), ...HELD_BACK);
    assertClose(readJson(out, 'sheet.json').fee, 10, 0.02);
  }
});

test('a sheet that cannot be neutral ends the run before round 2', async () => {
  const out = newFolder();
  const dear = writeTemporary(town({ ...SEARCHED, sheet: { fee: { min: 50, max: 80 } } }));
  const { code, stderr } = await stackelgrid('run', dear, '--out', out, ...PERIOD);
  assert.equal(code, 2);
  assert.match(stderr, /neutral/i);
  assert.ok(linesOf(out, DATES[0]).length <= 2);
});

test('a sheet is swept, and deployed, with the figures of a run', async () => {
  const [swept, deployed] = [newFolder(), join(newFolder(), 'swarm')];
  await succeed('sweep', file, '--vary', 'dso.sheet.peakCharge.max=50,200', '--out', swept, ...HELD_BACK);
  const { peak } = readJson(whole, 'summary.json').totals.optimized;
  const peaks = readJson(swept, 'sweep.json').points.map(({ played }) => played.optimized.peak);
  assert.ok(peaks[0] > peak && peaks[1] === peak, String(peaks));
  await succeed('deploy', file, '--out', deployed, ...HELD_BACK);
  assert.equal(readJson(deployed, 'dso', 'config.json').days[3].game.searchTo, DATES[2]);
});

test('an external VPP gets a peak charge only if it declares that it heeds one', async () => {
  const withGuest = (guest) =>
    writeTemporary(town({}, { vpps: [...town().vpps, { id: 'guest', external: true, ...guest }] }));
  // The guest's generator costs 10 more than the price, or 240 a day for each MW of its peak.
  const sheetWith = (peakCharge) => writeTemporary({ price: 50, peakCharge }, 'sheet.json');
  const refused = await stackelgrid('evaluate', withGuest({}), '--sheet', sheetWith(1), '--out', newFolder());
  assert.equal(refused.code, 2);
  assert.match(refused.stderr, /external VPP guest may ignore a peakCharge/);
  for (const [peakCharge, bought] of [
    [239, 2],
    [241, 0],
  ]) {
    const out = newFolder();
    const scenario = withGuest({ charges: ['peakCharge'] });
    const { ended } = start([
      'evaluate',
      scenario,
      '--sheet',
      sheetWith(peakCharge),
      '--out',
      out,
      '--hosts',
      1,
    ]);
    const seat = join(out, 'seats', 'guest.json');
    await waitUntil('the seat is offered', () => existsSync(seat));
    await startProgram('python3', [join(ROOT, 'examples', 'external_vpp.py'), seat]).ended;
    assert.equal((await ended).code, 0);
    assert.deepEqual(readJson(out, 'result.json').evaluated.vpps[3].trade, Array(24).fill(bought));
  }
});

test("a peak charge keeps within a feeder's limits", async () => {
  const out = newFolder();
  const scenario = join(ROOT, 'examples', 'feeder', 'scenario.yaml');
  await succeed(
    'evaluate',
    scenario,
    '--sheet',
    writeTemporary({ fee: 5, peakCharge: 80 }),
    '--out',
    out,
    '--hosts',
    1,
  );
  const { unlimited, evaluated } = readJson(out, 'result.json');
  assert.ok(
    unlimited.network.violatedSteps > 0 && evaluated.network.violatedSteps === 0 && evaluated.sumOfPeaks > 0,
  );
});

test('the examples find sheets that keep their rules', async () => {
  const example = (name) => join(ROOT, 'examples', 'sheets', `${name}.yaml`);
  const german = await run(
    example('germany-14a'),
    '--from',
    '2024-05-06',
    '--to',
    '2024-05-07',
    '--rounds',
    8,
  );
  const [high, low] = readJson(german, 'sheet.json').windows.map(({ factor }) => factor);
  assert.ok(high > 1 && high <= 2 && low >= 0.1 && low <= 0.4);
  const { baseline, optimized } = readJson(await run(example('guangdong'), '--rounds', 12), 'result.json');
  assertClose(optimized.buyPrice[10] / optimized.buyPrice[0], 1.7 / 0.38, 1e-9);
  assert.ok(optimized.peak < baseline.peak);
});
