import assert from 'node:assert/strict';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import iconv from 'iconv-lite';
import { initCommand } from '../../orchestrator/cli/init.js';
import { loadDays, loadScenario, parseScenario } from '../../orchestrator/input/scenario/load.js';
import { createSeriesReader } from '../../orchestrator/input/series/reader.js';
import { newFolder, readJson, writeTemporary } from '../support/cli.js';

const SCENARIO = {
  version: 1,
  timeZone: 'Europe/Berlin',
  grid: { buyPrice: 9, sellPrice: 1 },
  vpps: [{ id: 'a' }],
};

test('a printed day reads back to the same bytes, whatever its length', async () => {
  const file = writeTemporary(SCENARIO);
  for (const [date, steps] of Object.entries({ '2024-03-31': 23, '2024-05-01': 24, '2024-10-27': 25 })) {
    const day = await loadScenario(file, { date });
    assert.equal(day.grid.buyPrice.length, steps);
    assert.equal(JSON.stringify(await parseScenario(JSON.parse(JSON.stringify(day)))), JSON.stringify(day));
  }
  await assert.rejects(
    parseScenario({ ...SCENARIO, date: '2024-03-31', grid: { buyPrice: Array(24).fill(9), sellPrice: 1 } }),
    /buyPrice has 24 values, but 2024-03-31 in Europe\/Berlin has 23/,
  );
});

test('a bad period is refused', async () => {
  for (const [from, to, message] of [
    ['2024-02-30', '2024-03-01', /"2024-02-30", but must be a date/],
    ['2024-03-02', '2024-03-01', /ends before it starts/],
    ['2020-01-01', '2024-01-01', /has 1462 days, but may have at most 1100/],
  ]) {
    await assert.rejects(loadDays(writeTemporary(SCENARIO), { from, to }), { name: 'InputError', message });
  }
});

test('a table is read once for all its columns and days', async () => {
  const file = writeTemporary('date,a,b\n2024-05-01,1,2\n2024-05-02,3,4\n', 'daily.csv');
  const reader = createSeriesReader(dirname(file), { series: [] });
  const read = (column, date) =>
    reader({ file: 'daily.csv', column, scale: 1, offset: 0 }, 'power', {
      date,
      steps: 24,
      stepMinutes: 60,
      currency: 'EUR',
    }).then(({ values }) => values);
  assert.deepEqual(await read('a', '2024-05-01'), Array(24).fill(1));
  rmSync(file);
  assert.deepEqual(await read('b', '2024-05-02'), Array(24).fill(4));
});

test('lists that were read for one day are not played as another', async () => {
  const load = { file: writeTemporary('date,a\n2024-05-01,1\n2024-05-02,3\n', 'daily.csv') };
  const file = writeTemporary({ ...SCENARIO, date: '2024-05-01', vpps: [{ id: 'a', load }] });
  const first = await loadScenario(file);
  const message = /vpps\[0\]\.load was read from a table for 2024-05-01. Use loadScenario/;
  for (const scenario of [first, await parseScenario(first)])
    await assert.rejects(parseScenario({ ...scenario, date: '2024-05-02' }), { name: 'InputError', message });
  await assert.rejects(parseScenario({ ...first, timeZone: 'UTC' }), /a day in Europe\/Berlin/);
  assert.deepEqual(await parseScenario(JSON.parse(JSON.stringify(first))), first);
  assert.equal((await parseScenario(await loadScenario(file, { date: '2024-05-02' }))).vpps[0].load[0], 3);
  const undated = await parseScenario({ ...SCENARIO, date: '2024-05-01' });
  assert.equal((await parseScenario({ ...undated, date: '2024-05-02' })).date, '2024-05-02');
});

test('an abbreviation of several zones is refused with the likely one', async () => {
  for (const [timeZone, likely] of Object.entries({
    BST: 'Europe/London',
    ast: 'America/Halifax',
    IST: 'Asia/Kolkata',
  })) {
    await assert.rejects(parseScenario({ ...SCENARIO, timeZone }), new RegExp(`several zones.*${likely}`));
    await parseScenario({ ...SCENARIO, timeZone: likely });
  }
  for (const timeZone of ['CET', 'JST', 'GMT', 'EST']) await parseScenario({ ...SCENARIO, timeZone });
});

test('a scenario is read in any marked or Western encoding, and refused in another', async () => {
  const text = (name) => JSON.stringify({ ...SCENARIO, name }, null, 1).replaceAll('\n', '\r\n');
  for (const encoding of ['utf-16', 'utf-16le', 'utf-32', 'windows-1252']) {
    assert.equal((await loadScenario(writeTemporary(iconv.encode(text('Köln €'), encoding)))).name, 'Köln €');
  }
  await assert.rejects(
    loadScenario(writeTemporary(iconv.encode(text('Київ'), 'windows-1251'))),
    /line \d+: .*UTF-8/,
  );
});

test('init writes a week that loads, and never overwrites', async (t) => {
  t.mock.method(console, 'log', () => {});
  const folder = join(newFolder(), 'study');
  const file = join(folder, 'scenario.yaml');
  initCommand(folder);
  assert.equal(
    readJson(folder, /\$schema=(.*)/.exec(readFileSync(file, 'utf8'))[1]).title,
    'A stackelgrid scenario',
  );
  const week = await loadDays(file, { from: '2024-05-06', to: '2024-05-12' });
  const kilowatts = /2024-05-12 23:00,(\d+)/.exec(readFileSync(join(folder, 'loads.csv'), 'utf8'))[1];
  assert.equal(week[6].vpps[0].load[23], kilowatts / 1000);
  assert.deepEqual(week[2], await loadScenario(file));
  await assert.rejects(
    loadDays(file, { from: '2024-05-12', to: '2024-05-13' }),
    /on 2024-05-13: grid\.buyPrice: .*no rows/,
  );

  const used = newFolder();
  writeFileSync(join(used, 'prices.csv'), 'mine');
  assert.throws(() => initCommand(used), /already has prices\.csv/);
  assert.deepEqual(readdirSync(used), ['prices.csv']);
});
