import assert from 'node:assert/strict';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { loadScenario } from '../../orchestrator/input/scenario/load.js';
import { formatAmount } from '../../orchestrator/results/amounts.js';
import { chartIds, hoverTexts, launchChromium, openReport } from '../support/browser.js';
import { newFolder, readJson, ROOT, succeed, writeTemporary } from '../support/cli.js';
import { smallOnFeeder } from '../support/feeders.js';
import { smallScenario } from '../support/scenarios.js';

const browser = await launchChromium();
after(() => browser.close());

async function play(scenario) {
  const out = newFolder();
  await succeed('run', writeTemporary(scenario), '--out', out, '--hosts', 1);
  return { out, file: join(out, 'report.html'), result: readJson(out, 'result.json') };
}
const small = await play(smallScenario({ rounds: 8 }));

test("every chart is drawn, and shows the run's numbers on hover", async (t) => {
  const page = await openReport(t, browser, small.file);
  const { baseline, optimized, uncertainty, profiles, history } = small.result;
  const numbers = {
    tariff: optimized.sellPrice[3],
    trades: optimized.purchases[1],
    'revenue-distribution': uncertainty.optimized.quartiles[2],
    'wind-imbalance': uncertainty.optimized.netImbalance[2],
    progress: history[3],
    'vpp-campus-data-center': optimized.vpps[2].dataCenter.power[1],
    'vpp-campus-incentive': optimized.vpps[2].dataCenter.incentivePrice[2],
    'vpp-campus-tasks': 'running',
    savings: small.result.savings.dso,
  };
  optimized.vpps.forEach(({ id, trade, turbine, storage, soc }, i) => {
    numbers[`vpp-${id}-trade`] = trade[2];
    numbers[`vpp-${id}-dispatch-optimized`] = (storage ?? turbine)[3];
    if (soc) numbers[`vpp-${id}-states`] = 100 * soc[2];
    numbers[`vpp-${id}-dispatch-baseline`] = baseline.vpps[i].trade[1];
    if (profiles[i].actualWind) numbers[`vpp-${id}-wind`] = profiles[i].actualWind[2];
  });
  assert.deepEqual((await chartIds(page)).sort(), Object.keys(numbers).sort());
  for (const [id, number] of Object.entries(numbers)) {
    const shown = await hoverTexts(page, id, 0.15);
    assert.ok(
      shown.includes(typeof number === 'string' ? number : formatAmount(number)),
      `${id} lacks ${number}: ${shown}`,
    );
  }
  assert.ok((await page.innerText('.cards')).includes(formatAmount(optimized.dsoRevenue)));
});

test('the page opens with its answer, and its navigation stays in view and leads to each section', async (t) => {
  const page = await openReport(t, browser, small.file);
  const { baseline, optimized } = small.result;
  const answer = await page.innerText('.answer');
  for (const part of [formatAmount(optimized.dsoRevenue - baseline.dsoRevenue), 'This rests on one day'])
    assert.ok(answer.includes(part), answer);
  assert.deepEqual(await page.locator('nav a').allInnerTexts(), await page.locator('h2').allInnerTexts());
  await page.click('nav a:text("Uncertain wind")');
  const [nav, heading] = await Promise.all(
    ['nav', 'h2:text("Uncertain wind")'].map((selector) => page.locator(selector).boundingBox()),
  );
  assert.ok(nav.y === 0 && heading.y >= nav.height && heading.y < 200, JSON.stringify([nav, heading]));
});

test("a feeder's drawing marks the branch that is overloaded, and only while it is", async (t) => {
  const example = await loadScenario(join(ROOT, 'examples', 'feeder', 'scenario.yaml'));
  const { file, result } = await play({ ...example, dso: { rounds: 1 }, uncertainty: { samples: 1 } });
  const page = await openReport(t, browser, file);
  const { branchMaxLoading, maxLoading } = result.unlimited.network;
  assert.equal(Math.max(...branchMaxLoading), Math.max(...maxLoading));
  assert.match(await page.textContent('#feeder-no-limits'), /Branch \d+–\d+ carries 1\d\d[^]*Overloaded/);
  assert.doesNotMatch(await page.textContent('#feeder-optimized'), /Overloaded/);
});

test('on a phone nothing overflows, and a chart saves as SVG', async (t) => {
  const page = await openReport(t, browser, small.file, 360);
  assert.equal(await page.evaluate('document.documentElement.scrollWidth'), 360);
  const [download] = await Promise.all([page.waitForEvent('download'), page.click('#tariff button')]);
  assert.equal(download.suggestedFilename(), 'tariff.svg');
  assert.match(readFileSync(await download.path(), 'utf8'), /^<svg [^>]*width="720"[^]*EUR\/MWh[^]*<\/svg>$/);
});

test("a scenario's names stay text", async (t) => {
  const name = '</script><img src=x onerror=alert(1)>{a|b}$&<!--';
  const { file } = await play({ ...smallScenario({ rounds: 2 }), name, currency: name });
  const page = await openReport(t, browser, file);
  assert.equal(await page.innerText('h1'), name);
  assert.ok((await page.textContent('#tariff svg')).includes(`${name}/MWh`));
  await hoverTexts(page, 'tariff');
  assert.equal(await page.locator('img').count(), 0);
});

test("hundreds of VPPs get totals and a picker; the DSO's folder alone shows trades only", async (t) => {
  const vpps = Array.from({ length: 200 }, (_, i) => ({ id: `v${i}`, load: 1 + i / 100, wind: 2 }));
  const { out, file } = await play({ ...smallScenario({ rounds: 2 }), vpps });
  const page = await openReport(t, browser, file);
  await page.selectOption('select', 'v150');
  const ids = await chartIds(page);
  for (const id of ['cost-changes', 'fleet-dispatch-optimized', 'vpp-v150-dispatch-optimized'])
    assert.ok(ids.includes(id), id);
  assert.ok(!ids.includes('vpp-v0-trade'));
  assert.match(await hoverTexts(page, 'vpp-v150-trade'), /0\.500/);

  rmSync(join(out, 'private'), { recursive: true });
  await succeed('report', out);
  await page.reload();
  assert.deepEqual(await chartIds(page), [
    'tariff',
    'trades',
    'net-purchases',
    'vpp-v0-trade',
    'revenue-distribution',
    'wind-imbalance',
    'progress',
  ]);
  assert.doesNotMatch(await page.innerText('main'), /Cost of/);
});

test('each device of the list is drawn with its own values', async (t) => {
  const example = await loadScenario(join(ROOT, 'examples', 'all-devices', 'scenario.yaml'));
  const { out, file } = await play({ ...example, dso: { rounds: 2 } });
  const page = await openReport(t, browser, file);
  const [suburb] = readJson(out, 'result.json').optimized.vpps;
  const shown = await hoverTexts(page, 'vpp-suburb-dispatch-optimized');
  for (const [label, power] of [
    ['Vehicles', suburb.evFleet],
    ['Heat pump', suburb.heatPump],
  ])
    assert.ok(
      power.some((drawn) => drawn > 0.1 && shown.includes(`${label} ${formatAmount(-drawn)}`)),
      label,
    );
  assert.match(await hoverTexts(page, 'vpp-suburb-states'), /Vehicles' charge \d.*Stored heat \d/);
  assert.match(await hoverTexts(page, 'vpp-works-states'), /Turbine on 100/);
});

test('the feeder is drawn with its voltages, flows, prices and limits', async (t) => {
  const { file, result } = await play(smallOnFeeder({ rounds: 2 }));
  const page = await openReport(t, browser, file);
  const { unlimited, optimized, network } = result;
  for (const [id, shown] of [
    ['feeder-voltage', Math.min(...unlimited.network.minVoltage).toFixed(4)],
    ['feeder-loading', formatAmount(100 * optimized.network.maxLoading[1])],
    ['congestion-prices', formatAmount(Math.max(...network.congestionPrices[0]))],
    ['vpp-town-trade', `Greatest trade ${formatAmount(network.limits[0].maxTrade[1])}`],
  ])
    assert.ok((await hoverTexts(page, id)).includes(shown), `${id} lacks ${shown}`);
  assert.match(await page.textContent('#feeder-no-limits svg'), /Too low/);
  assert.doesNotMatch(await page.textContent('#feeder-optimized svg'), /Too low/);
  const labels = await page.$$eval('#feeder-no-limits svg text', (texts) =>
    texts.map((text) => text.textContent),
  );
  for (const label of ['town', String(network.vppBuses[0])]) assert.ok(labels.includes(label), label);
});
