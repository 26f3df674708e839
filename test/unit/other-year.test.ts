import assert from 'node:assert/strict';
import { test } from 'node:test';
import { inspectScenario, loadDays } from '../../orchestrator/input/scenario/load.js';
import { describeReading } from '../../orchestrator/report/readings.js';
import { writeTemporary } from '../support/cli.js';
import { assertSeries, range, read, table, two } from '../support/tables.js';

const HOUR = 3_600_000;
const stamp = (time) => new Date(time).toISOString().slice(0, 16) + 'Z';

/** Rows in UTC around a day, whose values count the rows from that day's start. */
function around(start, minutes = 60) {
  const perDay = 1440 / minutes;
  const row = (n) => `${stamp(Date.parse(start) + (n - perDay) * minutes * 60_000)},${n - perDay}`;
  return table('time,load [MW]', row, 3 * perDay + 4);
}
const from = (first, last) => range(last - first + 1, (n) => first + n);

// Berlin's clocks changed on 31 March and 27 October in 2019 and 2024, and on 26 March and 29 October in 2023.
const CHANGES = [
  ['neither day changes', '2024-05-13', '2019-05-12T22:00Z', from(0, 23)],
  ['the played day is short', '2024-03-31', '2023-03-30T22:00Z', [0, 1, ...from(3, 23)]],
  ['the played day is long', '2024-10-27', '2023-10-26T22:00Z', [0, 1, 2, ...from(2, 23)]],
  ['the read day is short', '2024-03-26', '2023-03-25T23:00Z', [0, 1, ...from(1, 22)]],
  ['the read day is long', '2024-10-29', '2023-10-28T22:00Z', [0, 1, 2, ...from(4, 24)]],
  ['both are short', '2024-03-31', '2019-03-30T23:00Z', from(0, 22)],
  ['both are long', '2024-10-27', '2019-10-26T22:00Z', from(0, 24)],
  ['a leap day reads the 28th', '2024-02-29', '2023-02-27T23:00Z', from(0, 23)],
  ['a leap day reads a leap day', '2024-02-29', '2020-02-28T23:00Z', from(0, 23)],
  ['March is not moved by a leap day', '2023-03-01', '2020-02-29T23:00Z', from(0, 23)],
];

for (const [name, date, start, hours] of CHANGES) {
  test(`year follows the clock: ${name}`, async () => {
    const settings = { year: Number(start.slice(0, 4)) };
    const quarters = hours.flatMap((hour) => from(4 * hour, 4 * hour + 3));
    const held = hours.flatMap((hour) => [hour, hour]);
    const means = hours.map((hour) => 4 * hour + 1.5);
    assertSeries(await read(around(start), settings, { date }), hours);
    assertSeries(await read(around(start), settings, { date, stepMinutes: 30 }), held);
    assertSeries(await read(around(start, 15), settings, { date, stepMinutes: 15 }), quarters);
    assertSeries(await read(around(start, 15), settings, { date }), means);
  });
}

test('a day whose midnight is skipped takes the next hour', async () => {
  const day = { date: '2024-09-03', timeZone: 'America/Santiago' };
  assertSeries(await read(around('2023-09-03T04:00Z'), { year: 2023 }, day), [0, ...from(0, 22)]);
});

const scenarioOf = (load, solar, more) =>
  writeTemporary({
    version: 1,
    grid: { buyPrice: 2, sellPrice: 1 },
    vpps: [{ id: 'a', load, solar }],
    ...more,
  });

test('a period across New Year reads both ends of the year from a large file, beside the played days', async () => {
  const timeAt = (n) => stamp(Date.parse('2018-01-01') + n * HOUR);
  const row = (n) => `${timeAt(n)},${timeAt(n).slice(2, 10).replaceAll('-', '')},${'remark'.repeat(6)}`;
  const file = writeTemporary(table('time,load [MW],note', row, 5 * 8760), 'years.csv');
  const series = { file, column: 'load' };
  const period = { from: '2021-12-31', to: '2022-01-01' };
  const days = await loadDays(scenarioOf({ ...series, year: 2019 }, series, { timeZone: 'UTC' }), period);
  assert.deepEqual(
    days.map(({ vpps: [{ load, solar }] }) => [...new Set(load), ...new Set(solar)]),
    [
      [191231, 211231],
      [190101, 220101],
    ],
  );
  await assert.rejects(
    inspectScenario(scenarioOf(series, 0, { timeZone: 'UTC' }), { date: '2024-06-15' }),
    /To read 2022-06-15 in its place, set the series' year to 2022/,
  );
});

test('a table of another year suggests year, which can be set, and is described', async () => {
  const file = writeTemporary(around('2023-10-26T22:00Z'), 'weather.csv');
  const scenario = scenarioOf({ file }, 0, { date: '2024-10-27', timeZone: 'Europe/Berlin' });
  await assert.rejects(inspectScenario(scenario, {}), /no rows for 2024-10-27.*year to 2023/);
  await assert.rejects(inspectScenario(scenario, { date: '2024-06-01' }), /Choose another date$/);
  const lines = [];
  const set = { 'vpps.a.load.year': '2023' };
  await inspectScenario(scenario, { set }, (field, reading) => lines.push(describeReading(field, reading())));
  assert.match(lines[0], /2023-10-27, played by the clock as 2024-10-27, so 24 hours become 25/);
});

test('year needs dates in the table and in the scenario', async () => {
  const year = { year: 2023 };
  await assert.rejects(
    read(
      table('load', () => 1),
      year,
    ),
    /has no dates, so year.*Remove year/,
  );
  await assert.rejects(
    read(
      table('time,load', (h) => `${two(h)}:00,1`),
      year,
    ),
    /has no dates, so year/,
  );
  await assert.rejects(read(around('2023-05-13'), year, { date: undefined }), /Set the scenario's date/);
  const trace = table('load', (n) => n % 30, 48);
  assertSeries(await read(trace, { ...year, start: '2023-05-13' }), from(0, 23));
});
