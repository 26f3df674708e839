import assert from 'node:assert/strict';
import { test } from 'node:test';
import iconv from 'iconv-lite';
import { loadDays } from '../../orchestrator/input/scenario/load.js';
import { readSheets } from '../../orchestrator/input/series/file/sheets.js';
import { writeTemporary } from '../support/cli.js';
import { range, read, readSeries, table } from '../support/tables.js';

const FIRST = Date.UTC(2021, 0, 1);
const hourOf = (date) => (Date.parse(date) - FIRST) / 3_600_000;
const isoOf = (hour) => new Date(FIRST + hour * 3_600_000).toISOString();
const UTC = { date: '2024-03-04', timeZone: 'UTC' };
const hoursOf = (date, added = 0) => range(24, (h) => hourOf(date) + h + added);
const HOURS = 35_000;
const nodes = table(
  'time,node,note,load',
  (n) => `${isoOf(n % HOURS)},"${n < HOURS ? 'Süd' : 'Nord'}","a\nb",${n}`,
  2 * HOURS,
);
const file = writeTemporary(nodes.replaceAll('\n', '\r\n'), 'nodes.csv');

test('of a large table, little more than the played days is kept', async () => {
  const demand = { series: [{ where: { node: 'Nord' } }], period: { from: UTC.date, to: UTC.date } };
  const [{ rows }] = await readSheets(file, undefined, demand);
  assert.ok(rows.length < 1000, `${rows.length} rows`);
});

test('a period of several nodes is read from a large table', async () => {
  const vpps = ['Süd', 'Nord'].map((node, n) => ({ id: `v${n}`, load: { file, where: { node } } }));
  const scenario = writeTemporary({ version: 1, timeZone: 'UTC', grid: { buyPrice: 2, sellPrice: 1 }, vpps });
  for (const { date, vpps } of await loadDays(scenario, { from: '2023-12-25', to: '2024-01-05' }))
    assert.deepEqual(
      vpps.map(({ load }) => load),
      [hoursOf(date), hoursOf(date, HOURS)],
    );
});

test('refusals of a large table name its true rows and dates', async () => {
  const row = hourOf(UTC.date) + 2;
  await assert.rejects(
    readSeries({ file }, UTC),
    new RegExp(`row ${row + HOURS} repeats.*row ${row} covers.*"Süd", "Nord"`),
  );
  await assert.rejects(
    readSeries({ file, where: { node: 'Süd' } }, { ...UTC, date: '2030-01-01' }),
    /from 2021-01-01 to 2024-12-29/,
  );
});

test('a large table may spell its times and text in any way', async () => {
  const stamps = [
    (n) => isoOf(n).replace(/(\d+)-(\d+)-(\d+)T(.{5}).*/, '$2/$3/$1 $4'),
    (n) => Date.parse(isoOf(n)) / 1000,
    (n) => isoOf(n).replace(/\D/g, '').slice(0, 12),
  ];
  for (const stamp of stamps) {
    const text = table('time;load;note', (n) => `${stamp(n)};${n};${'é'.repeat(20)}`, HOURS);
    assert.deepEqual(await read(iconv.encode(text, 'utf-16'), {}, UTC), hoursOf(UTC.date));
  }
});

test("a large table may hold a meter's readings, a list's values far apart, or a second table", async () => {
  const meters = table(
    'time,meter,load [MWh],spare',
    (n) => `${isoOf(n)},${n >> 13},${2 * n},${'0'.repeat(30)}`,
    HOURS,
  );
  const settings = { cumulative: true, where: { meter: [1, 3] } };
  assert.deepEqual(await read(meters, settings, UTC), Array(24).fill(2));
  const swapped = meters.replace(`${isoOf(20_000)},`, 'time,meter,spare,load [MWh]\n$&');
  await assert.rejects(read(swapped, {}, UTC), /several tables/);
});
