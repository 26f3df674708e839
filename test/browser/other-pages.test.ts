import assert from 'node:assert/strict';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { formatAmount } from '../../orchestrator/results/amounts.js';
import { chartIds, hoverTexts, launchChromium, openReport } from '../support/browser.js';
import { newFolder, readJson, succeed, writeTemporary } from '../support/cli.js';
import { flatPair, smallScenario } from '../support/scenarios.js';

const browser = await launchChromium();
after(() => browser.close());

test("a backtest's report charts its days", async (t) => {
  const out = newFolder();
  const scenario = flatPair();
  await succeed(
    'run',
    writeTemporary(scenario),
    '--from',
    '2024-05-01',
    '--to',
    '2024-05-03',
    '--rounds',
    2,
    '--out',
    out,
  );
  const page = await openReport(t, browser, join(out, 'report.html'));
  assert.deepEqual(await chartIds(page), ['revenue', 'gain', 'costs', 'curtailment']);
  assert.match(await hoverTexts(page, 'revenue'), /2024-05-02 Baseline 1,080/);
  assert.match(await page.innerText('.answer'), /^Over 3 days[^]*covers only the wind's samples/);
  const day = await browser.newPage();
  await day.goto(page.url());
  await day.click('a:text("2024-05-02")');
  assert.match(await day.innerText('header p'), /^2024-05-02/);
  await day.click('header a');
  assert.equal(day.url(), page.url());
});

test("a study's report charts every mode, and prices the data center's privacy", async (t) => {
  const out = newFolder();
  await succeed(
    'study',
    writeTemporary(smallScenario()),
    '--seeds',
    2,
    '--epsilons',
    '1,1000',
    '--rounds',
    15,
    '--out',
    out,
  );
  const { rows, couplings } = readJson(out, 'study.json');
  assert.deepEqual(rows.map(({ mode, revenueKept }) => [mode, revenueKept === 1]).slice(0, 3), [
    ['open', true],
    ['secure-sum', true],
    ['noisy', false],
  ]);
  assert.ok(
    couplings.length === 2 && couplings.every(({ joint, incentive }) => incentive >= joint * (1 - 1e-4)),
  );
  const page = await openReport(t, browser, join(out, 'report.html'));
  assert.deepEqual(await chartIds(page), ['unnamed-leak', 'gain-kept']);
  assert.match(await page.textContent('#gain-kept svg'), /secure-sum.*noisy, ε = 1000/);
  assert.ok((await page.innerText('main')).includes(formatAmount(couplings[0].incentive)));
});

test("an audit's findings appear in the run's report", async (t) => {
  const [out, file] = [newFolder(), writeTemporary(smallScenario({ rounds: 20 }))];
  await succeed('run', file, '--method', 'probe', '--out', out, '--hosts', 1);
  const before = await chartIds(await openReport(t, browser, join(out, 'report.html')));
  await succeed('audit', out, '--scenario', file);
  const page = await openReport(t, browser, join(out, 'report.html'));
  assert.ok((await chartIds(page)).length > before.length);
});
