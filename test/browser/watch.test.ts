import assert from 'node:assert/strict';
import { once } from 'node:events';
import { existsSync, readdirSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { formatAmount } from '../../orchestrator/results/amounts.js';
import { chartIds, hoverTexts, launchChromium, openReport } from '../support/browser.js';
import {
  newFolder,
  readJson,
  ROOT,
  start,
  startProgram,
  succeed,
  waitUntil,
  writeTemporary,
} from '../support/cli.js';
import { deploy, freePort, startMachine } from '../support/deployment.js';
import { smallScenario } from '../support/scenarios.js';

const browser = await launchChromium();
after(() => browser.close());

const pair = { ...smallScenario({ rounds: 9 }), name: '<img src=x onerror=alert(1)>' };
pair.vpps.pop();

async function watch(t, folder) {
  const server = start(['watch', folder]);
  t.after(() => server.child.kill('SIGKILL'));
  const url = await waitUntil(
    'it serves',
    () => /^http:\/\/127\.0\.0\.1:\d+\//.exec(server.output.stdout)?.[0],
  );
  const page = await browser.newPage();
  const trouble = [];
  page.on('pageerror', (error) => trouble.push(error.message));
  page.on('dialog', (dialog) => trouble.push(dialog.message()) && dialog.dismiss());
  page.on('request', (sent) => sent.url().startsWith(url) || trouble.push(sent.url()));
  await page.goto(url);
  t.after(() => page.close().then(() => assert.deepEqual(trouble, [])));
  const shows = (pattern) =>
    waitUntil(`the page shows ${pattern}`, async () => pattern.test(await page.innerText('main')));
  return { url, page, shows, server };
}

test('the page follows a run from the wait for a VPP to its end, and only reads', async (t) => {
  const out = newFolder();
  const { url, page, shows, server } = await watch(t, out);
  await shows(/Waiting for a run/);
  const file = writeTemporary({ ...pair, vpps: [...pair.vpps, { id: 'guest', external: true }] });
  const interrupted = start(['run', file, '--out', out]);
  await shows(/Not joined/);
  interrupted.child.kill('SIGINT');
  await shows(/Stopped[^]*interrupted/);
  await interrupted.ended;
  const run = start(['run', file, '--out', out, '--resume']);
  await shows(/<img src=x[^]*2 of 3\s+town, farm[^]*Not joined: guest[^]*Waiting for a reply from guest\./);
  assert.deepEqual(await chartIds(page), ['tariff']);
  startProgram('python3', [join(ROOT, 'examples/external_vpp.py'), join(out, 'seats', 'guest.json')]);
  assert.equal((await run.ended).code, 0);
  const { history } = readJson(out, 'result.json');
  await shows(
    new RegExp(`Finished[^]*9\\s+of at most 9[^]*${formatAmount(Math.max(...history))} EUR[^]*3 of 3`),
  );
  assert.deepEqual(await chartIds(page), ['tariff', 'progress']);

  const stamps = () => readdirSync(out, { recursive: true }).map((name) => statSync(join(out, name)).mtimeMs);
  const before = stamps();
  const codeOf = async (path, options = {}) =>
    (await once(request(url + path, options).end(), 'response'))[0].resume().statusCode;
  const refused = [
    codeOf('result.json'),
    codeOf('', { method: 'POST' }),
    codeOf('', { headers: { host: 'other.test' } }),
  ];
  assert.deepEqual(await Promise.all([codeOf('sections'), ...refused]), [200, 404, 405, 403]);
  assert.deepEqual(stamps(), before);

  const status = join(out, '.status.json');
  writeFileSync(status, JSON.stringify({ ...readJson(status), stage: 'searching' }));
  utimesSync(status, new Date(), new Date(Date.now() - 100_000));
  await shows(/No news[^]*has written nothing for 1\d\d s/);
  server.child.kill('SIGINT');
  await shows(/lost its server/);
});

test('the page of a deployed period shows the wait for the broker, the days, and nothing private', async (t) => {
  const address = `127.0.0.1:${await freePort()}`;
  const document = {
    version: 1,
    timeZone: 'UTC',
    grid: { buyPrice: 50, sellPrice: 20 },
    vpps: [{ id: 'a', load: 1.23457 }],
  };
  const folder = await deploy(
    document,
    '--nats',
    address,
    '--rounds',
    2,
    '--from',
    '2024-05-01',
    '--to',
    '2024-05-02',
  );
  const { page, shows } = await watch(t, folder);
  await startMachine(t, folder, 'dso');
  await shows(/Waiting for the broker\s+2024-05-01, day 1 of 2/);
  await startMachine(t, folder, 'broker');
  await startMachine(t, folder, 'vpp-a');
  await shows(/Finished\s+2024-05-02, day 2 of 2/);
  assert.doesNotMatch(await page.content(), /1\.23457/);
});

test("a sweep's live page hides the varied values, and its report draws a heat map and lines", async (t) => {
  const out = newFolder();
  const { page, shows } = await watch(t, out);
  const vary = ['--vary', 'vpps.farm.storage.capacity=1.23457,3', '--vary', 'dso.objective=dayAhead,settled'];
  const sweep = start(['sweep', writeTemporary(pair), ...vary, '--seeds', 2, '--jobs', 1, '--out', out]);
  await shows(/of 8[^]*Run \d[^]*Round/);
  assert.doesNotMatch(await page.content(), /1\.23457/);
  assert.equal((await sweep.ended).code, 0);
  await shows(/8 of 8/);

  const report = await openReport(t, browser, join(out, 'report.html'));
  assert.deepEqual((await chartIds(report)).slice(0, 2), ['dsoRevenue-heat', 'dsoRevenue-lines']);
  const gains = readJson(out, 'sweep.json').points.map(
    ({ played }) => played.optimized.dsoRevenue - played.baseline.dsoRevenue,
  );
  const mean = formatAmount((gains[4] + gains[5]) / 2);
  assert.ok((await report.textContent('#dsoRevenue-heat svg')).includes(mean));
  assert.ok((await hoverTexts(report, 'dsoRevenue-lines')).includes(`dayAhead ${mean}`));
  assert.ok(
    (await report.innerText('table')).includes(`${mean} (${formatAmount(Math.min(gains[4], gains[5]))} to`),
  );
});

test('a sweep of one setting draws lines, and report writes them again', async (t) => {
  const out = newFolder();
  await succeed('sweep', writeTemporary(pair), '--vary', 'dso.rounds=1,2', '--out', out);
  writeFileSync(join(out, 'report.html'), '');
  await succeed('report', out);
  const report = await openReport(t, browser, join(out, 'report.html'));
  assert.deepEqual(await chartIds(report), ['gain', 'dsoRevenue', 'meanRevenue', 'systemCost']);
  assert.ok(!existsSync(join(out, 'result.json')));
});
