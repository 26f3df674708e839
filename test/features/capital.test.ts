import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { newFolder, readJson, readText, ROOT, succeed, writeTemporary } from '../support/cli.js';
import { assertClose } from '../support/close.js';
import { assertDescribed, readTable } from '../support/data-package.js';

const EXAMPLE = join(ROOT, 'examples/battery-size/scenario.yaml');
const SIZE = 'vpps.village.storage.capacity';
const TWO_DAYS = ['--from', '2023-04-10', '--to', '2023-04-11'];
const INVESTED = ['--set', 'dso.capitalCost={ fixed: 3650, years: 1 }'];
const reportIn = (...folder) => readText(...folder, 'report.html');

test('a week of the example finds its best size inside the range', async () => {
  const out = newFolder();
  const week = ['--from', '2023-04-10', '--to', '2023-04-16'];
  const { stdout } = await succeed('sweep', EXAMPLE, ...week, '--vary', `${SIZE}=0,8,12`, '--out', out);
  for (const text of [stdout, reportIn(out)]) {
    assert.match(
      text,
      /new sheet, the equipment pays for itself on the days played: the total of village .* least at \S+=8,/,
    );
    assert.doesNotMatch(text, /end of the range/);
  }
  assert.match(reportIn(out), /is what the sheet adds/);
  assertDescribed(out);
  const [none, row] = readTable(out, 'sweep.csv');
  assert.equal(none['optimizedTotalCost.village'], none['optimizedCost.village']);
  const saved = none['optimizedTotalCost.village'] - row['optimizedTotalCost.village'];
  const [, said] = /new sheet.* ([\d,.]+) less than at \S+=0,/.exec(stdout);
  assertClose(Number(said.replace(',', '')), saved, 0.5);
  // 1,320,000 over 15 years at 5%, for which tables give the factor 0.096342.
  const capital = (7 * 1_320_000 * 0.096342) / 365;
  const totals = readTable(out, row.folder, 'vpp-totals.csv');
  for (const [k, outcome] of ['baseline', 'optimized'].entries()) {
    assert.equal(row[`${outcome}Cost.village`], totals[k].cost);
    assertClose(row[`${outcome}TotalCost.village`] - totals[k].cost, capital, 0.02);
    assertClose(totals[k].totalCost - totals[k].cost, capital, 0.02);
  }
  assertClose(Number(readTable(out, row.folder, 'costs.csv')[0].capitalCost), capital / 7, 0.01);
});

test('a period of daily searches says that states cross midnight, and what the DSO invests', async () => {
  const out = newFolder();
  const daily = ['--set', 'dso={ rounds: 2 }', ...INVESTED];
  const { stdout } = await succeed('run', EXAMPLE, ...TWO_DAYS, ...daily, '--out', out);
  for (const text of [stdout, reportIn(out), reportIn(out, '2023-04-10')]) {
    assert.match(text, /States cross midnight.*perfect forecast.*single days must not be compared/);
    assert.match(text, /The DSO invests 3,650 EUR[^]*village: with capital/);
    assert.doesNotMatch(text, /a game of its own/);
  }
  assert.match(stdout, /mean revenue after settlement.*Extrapolated from 2 days/);
  assert.doesNotMatch(reportIn(out, '2023-04-10'), /Extrapolated/);
});

test("an evaluated sheet keeps the DSO's investment", async () => {
  const out = newFolder();
  const sheet = ['--sheet', writeTemporary({ fee: 45 }, 'sheet.json')];
  const { stdout } = await succeed('evaluate', EXAMPLE, ...sheet, ...TWO_DAYS, ...INVESTED, '--out', out);
  const { dsoCapital, totals, carryOver } = readJson(out, 'summary.json');
  const gain = totals.evaluated.dsoRevenue - totals.baseline.dsoRevenue;
  assert.deepEqual([dsoCapital.capitalCost, dsoCapital.gain.amount, carryOver], [20, gain, true]);
  assertClose(dsoCapital.paybackYears, 20 / gain, 1e-9);
  for (const text of [stdout, reportIn(out)])
    assert.match(text, /before settlement.*pays the investment back/);
});
