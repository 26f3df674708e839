import assert from 'node:assert/strict';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { watchFolder } from '../../orchestrator/workflows/watch.js';
import { chartIds, hoverTexts, launchChromium, openReport } from '../support/browser.js';
import { newFolder, readJson, succeed, writeTemporary } from '../support/cli.js';
import { SHEET_DAYS, sheetScenario } from '../support/sheet-scenario.js';

const browser = await launchChromium();
after(() => browser.close());

const out = newFolder();
await succeed(
  'run',
  writeTemporary(sheetScenario()),
  ...SHEET_DAYS,
  '--search-to',
  '2024-05-03',
  '--out',
  out,
);
const { seen, unseen } = readJson(out, 'summary.json');
const OF_THE_BAND = /grid's (band|prices)/i;

test("a sheet's report opens with the sheet and the unseen days", async (t) => {
  const page = await openReport(t, browser, join(out, 'report.html'));
  assert.match(
    await page.innerText('section'),
    /<b>evening: 16:00 to 20:00 on weekdays\s+market price \+ 40\s+market price \+ 60/,
  );
  assert.match(
    await page.innerText('.cards li'),
    new RegExp(`2 unseen days\\s+${unseen.optimized.peak.toFixed(2)} MW`),
  );
  const ids = await chartIds(page);
  for (const id of [
    'duration-1',
    'duration-2',
    'worst-day-1-1',
    'daily-peaks',
    'vpp-cost-changes',
    'progress',
  ])
    assert.ok(ids.includes(id), id);
  assert.match(await hoverTexts(page, 'daily-peaks'), /2024-05-04 Today 4.00/);
  assert.doesNotMatch(await page.textContent('main'), OF_THE_BAND);
});

test("a day's page does not claim the sheet for itself", async (t) => {
  for (const [date, origin] of [
    ['2024-05-02', /chosen for all days that the search saw/],
    ['2024-05-05', /did not see this day/],
  ]) {
    const page = await openReport(t, browser, join(out, date, 'report.html'));
    assert.ok((await chartIds(page)).length > 0);
    const text = await page.textContent('main');
    assert.match(text, origin);
    assert.doesNotMatch(text, OF_THE_BAND);
    assert.doesNotMatch(text, /The search played|neutral/);
  }
});

test("the live page shows the period's lowest peak in MW", async (t) => {
  const { url, close } = await watchFolder(out);
  t.after(close);
  const page = await browser.newPage();
  await page.goto(url);
  const text = await page.textContent('main');
  assert.ok(text.includes(`The period's best value so far${seen.optimized.peak.toFixed(2)} MW`), text);
  assert.doesNotMatch(text, OF_THE_BAND);
});
