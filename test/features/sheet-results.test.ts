import assert from 'node:assert/strict';
import { cpSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { parse } from 'csv-parse/sync';
import { RECORD_FILE } from '../../orchestrator/results/folder.js';
import { openFolder } from '../../orchestrator/workflows/folder/claim.js';
import { newFolder, readJson, succeed, writeTemporary } from '../support/cli.js';
import { assertClose } from '../support/close.js';
import { SHEET_DAYS, sheetScenario } from '../support/sheet-scenario.js';

const rowsOf = (...path) => parse(readFileSync(join(...path)), { columns: true, cast: true });
const total = (values) => values.reduce((a, b) => a + b, 0);
const file = writeTemporary(sheetScenario());
const out = newFolder();
const searched = [...SHEET_DAYS, '--search-to', '2024-05-03'];
const { stdout } = await succeed('run', file, ...searched, '--out', out);
const summary = readJson(out, 'summary.json');
const sheet = readJson(out, 'sheet.json');
const trades = rowsOf(out, 'trades.csv');
const [SEEN, UNSEEN] = [
  ['2024-05-02', '2024-05-03'],
  ['2024-05-04', '2024-05-05'],
];

/** From the sheet's own words. The last two days are a weekend. */
function billUnder({ fee, peakCharge = 0, windows }, outcome, dates, vpps = ['shop', 'farm']) {
  const ofDay = (date, vpp) => {
    const own = trades.filter((row) => row.outcome === outcome && row.date === date && row.vpp === vpp);
    const feeAt = (hour) =>
      windows && SEEN.includes(date) && hour >= 16 && hour < 20 ? windows[0].fee : fee;
    const energy = own.map(({ hour, trade }) => trade * (trade > 0 ? 50 + feeAt(hour) : 20));
    return total(energy) + peakCharge * Math.max(0, ...own.map(({ trade }) => trade));
  };
  return total(dates.flatMap((date) => vpps.map((vpp) => ofDay(date, vpp))));
}

function netsOf(outcome, dates) {
  const nets = {};
  for (const row of trades.filter((row) => row.outcome === outcome && dates.includes(row.date)))
    nets[row.time] = (nets[row.time] ?? 0) + row.trade;
  return Object.values(nets);
}

test("a period's peaks, bills and duration curves follow from its trades", () => {
  for (const [part, totals, dates] of [
    [summary, summary.totals, [...SEEN, ...UNSEEN]],
    [summary.seen, summary.seen, SEEN],
    [summary.unseen, summary.unseen, UNSEEN],
  ]) {
    for (const [outcome, side] of [
      ['baseline', 'before'],
      ['optimized', 'after'],
    ]) {
      const nets = netsOf(outcome, dates).sort((a, b) => b - a);
      assertClose(totals[outcome].peak, Math.max(...nets.map(Math.abs)), 1e-9);
      nets.forEach((net, k) => assertClose(part.duration[side][k], net, 1e-9));
    }
    assertClose(part.baselineBill.before, billUnder({ fee: 40 }, 'baseline', dates), 1e-6);
    assertClose(part.baselineBill.after, billUnder(sheet, 'baseline', dates), 1e-6);
  }
  const { objectiveHistory, bestRound } = summary.search;
  assertClose(-objectiveHistory[bestRound - 1], summary.seen.optimized.peak, 1e-9);
  assert.ok(summary.seen.optimized.peak < summary.seen.baseline.peak);
});

test("each VPP's totals follow from its trades and its days' costs", () => {
  const rows = rowsOf(out, 'vpp-totals.csv');
  assert.equal(rows.length, 4);
  for (const { outcome, vpp, ...figures } of rows) {
    const isOwn = (row) => row.outcome === outcome && row.vpp === vpp;
    const played = outcome === 'baseline' ? { fee: 40 } : sheet;
    assertClose(figures.bill, billUnder(played, outcome, [...SEEN, ...UNSEEN], [vpp]), 1e-6);
    assertClose(
      figures.cost,
      total(
        rowsOf(out, 'costs.csv')
          .filter(isOwn)
          .map(({ cost }) => cost),
      ),
      1e-6,
    );
    assert.equal(figures.peak, Math.max(0, ...trades.filter(isOwn).map(({ trade }) => trade)));
    assert.deepEqual(summary.vpps.find(({ id }) => id === vpp)[outcome], figures);
  }
});

test('the summary leads with the unseen days, and says where the bill is not neutral', () => {
  assert.match(
    stdout,
    /evening: 16:00 to 20:00 on weekdays[^]*On the 2 unseen days, 2024-05-04[^]*On the 2 seen days, 2024-05-02/,
  );
  assert.match(stdout, /2 unseen days, the bill is not neutral[^]*2 seen days, the bill is neutral/);
  assert.doesNotMatch(stdout, /no better|every day/);
});

test('sheet.json, evaluated under secure sums, gives the same figures with or without private files', async () => {
  const again = newFolder();
  const hidden = writeTemporary({ ...sheetScenario(), privacy: { mode: 'secure-sum' } });
  await succeed('evaluate', hidden, '--sheet', join(out, 'sheet.json'), ...SHEET_DAYS, '--out', again);
  const { totals } = readJson(again, 'summary.json');
  for (const key of ['dsoRevenue', 'vppCost', 'peak']) {
    assert.equal(totals.baseline[key], summary.totals.baseline[key]);
    assert.equal(totals.evaluated[key], summary.totals.optimized[key]);
  }
  assert.ok(!existsSync(join(again, 'sheet.json')));
  const [dso, merged] = [newFolder(), newFolder()];
  cpSync(again, dso, { recursive: true });
  rmSync(join(dso, 'private'), { recursive: true });
  assert.match((await succeed('report', dso)).stdout, /unknown without the VPPs' private files/);
  const alone = readJson(dso, 'summary.json');
  assert.deepEqual(alone.totals.evaluated, {
    dsoRevenue: totals.evaluated.dsoRevenue,
    peak: totals.evaluated.peak,
  });
  assert.deepEqual(alone.baselineBill, summary.baselineBill);
  assert.deepEqual(alone.vpps[0], { id: 'shop', baseline: {}, evaluated: {} });
  await succeed('report', dso, '--private', join(again, 'private'), '--out', merged);
  assert.deepEqual(readJson(merged, 'summary.json'), readJson(again, 'summary.json'));
});

test('a copy without its record still owns its sheet', () => {
  const copy = newFolder();
  cpSync(out, copy, { recursive: true });
  rmSync(join(copy, RECORD_FILE));
  const own = [...openFolder(copy).ownFiles()];
  assert.ok(own.includes('sheet.json') && own.includes('vpp-totals.csv'));
});

test("one day's sheet that gains nothing says so", async () => {
  const scenario = sheetScenario();
  delete scenario.vpps[0].storage;
  const day = newFolder();
  const ended = await succeed(
    'run',
    writeTemporary({ ...scenario, date: '2024-05-02' }),
    '--out',
    day,
    '--hosts',
    1,
  );
  assert.match(ended.stdout, /no better than today's: the peak goes from 4.00 to 4.00 MW/);
  assert.deepEqual(readJson(day, 'sheet.json'), readJson(day, 'result.json').sheet);
});

test("a sweep shows the unseen days' peak, and counts a round once", async () => {
  const swept = newFolder();
  const ended = await succeed('sweep', file, ...searched, '--vary', 'dso.baseline.fee=40', '--out', swept);
  const [row] = rowsOf(swept, 'sweep.csv');
  assert.deepEqual(
    [row.rounds, row.optimizedPeak, row.optimizedPeakUnseen],
    [summary.search.objectiveHistory.length, summary.totals.optimized.peak, summary.unseen.optimized.peak],
  );
  assert.match(ended.stdout, /did not see[^]*Optimized peak, MW/);
});
