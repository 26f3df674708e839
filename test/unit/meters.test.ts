import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import iconv from 'iconv-lite';
import { readJson, ROOT, writeTemporary } from '../support/cli.js';
import { assertSeries, checkMeter, iso, range, read, readCase, table, two } from '../support/tables.js';

const FOLDER = join(ROOT, 'test/cases/meters');
const METERS = readJson(FOLDER, 'expected.json');

for (const entry of METERS)
  test(`${entry.layout}, with ${Object.keys(entry.series)}, gives the right series`, () =>
    checkMeter(FOLDER, entry));

test('the layouts survive a spreadsheet that pads the rows and saves as UTF-16', async () => {
  for (const entry of METERS.filter(({ accept }) => accept === 'read')) {
    const lines = readFileSync(join(FOLDER, entry.file), 'utf8').replace('\uFEFF', '').split(/\r?\n/);
    const separator = lines[0].includes(';') ? ';' : ',';
    const text = lines.map((line) => line + separator.repeat(2)).join('\r\n');
    const file = writeTemporary(iconv.encode(text, 'utf-16'), 'saved.csv');
    assertSeries(await readCase(FOLDER, entry, { file }), entry.expected, entry.file);
  }
});

const loadAt = (h) => 1 + (((h + 48) * 7) % 11);
const LOADS = range(24, loadAt);
/** The clock, `offset` hours ahead of UTC, `h` hours into 13 May 2024 in Berlin. */
const clock = (h, offset = 2) =>
  new Date(Date.UTC(2024, 4, 12, 22) + (h + offset) * 3_600_000).toISOString().slice(0, 16).replace('T', ' ');
/** Three days of rows around the played one. */
const days = (header, row) => table(header, (n) => row(n - 24, loadAt(n - 24)), 72);
const inZone = (offset, header = 'time') =>
  days(`${header},load`, (h, load) => `${clock(h, offset)},${load}`);
const inKilowatts = (header, row) => days(header, (h, load) => row(clock(h), load * 1000));
const bothEnds = days(
  'Interval,UTCIntervalEnding,load',
  (h, load) => `${clock(h + 1)},${clock(h + 1, 0)},${load}`,
);
const edges = (header, order = (cells) => cells) =>
  days(header, (h, load) => [...order([...clock(h).split(' '), ...clock(h + 1).split(' ')]), load].join(';'));
const tariffs = days(
  'time,rate,load',
  (h, load) => `${clock(h)},${h % 5 ? 'HT' : 'NT'},${load}\n${clock(h)},Out,0`,
);
const quarter = (q) => `2024-05-13 ${two(q >> 2)}:${two((q % 4) * 15)}`;
const inclusive = table(
  'start,end,load [MWh]',
  (q) => `${quarter(q)}:00,${quarter(q).slice(0, -2)}${(q % 4) * 15 + 14}:59,${loadAt(q >> 2) / 4}`,
  96,
);
const titled = (title, header, factor = 1) =>
  `${title}\n${table(header, (h) => `${iso(h)},${loadAt(h) * factor},7`)}\n`;
const padded = table('Hour\t\tOTHER SOURCES\tload\t\tSUN', (h) => `${h + 1}\t\t9\t\t${loadAt(h)}\t\t0`);

const TWINS = {
  'an offset in seconds, before the region': [
    `timezone,utc_offset_seconds\nAmerica/New_York,"-18,000"\n\n${inZone(-5)}`,
  ],
  'a region below its name': [`site,timezone,utc_offset\n4,Asia/Tokyo,9\n${inZone(9)}`],
  'an offset beside its name': [`UTC offset,+05:30\n${inZone(5.5)}`],
  'a zone in Dutch': [`Tijdzone: UTC\n${inZone(0)}`],
  'a zone in a sentence': [`All times are GMT\n${inZone(0)}`],
  'a zone within a header': [inZone(0, 'GMTTimestamp')],
  'a column of regions': [days('time,tz,load', (h, load) => `${clock(h, 9)},Asia/Tokyo,${load}`)],
  'several places above the table': [
    `id,lat,utc_offset_seconds\n0,5,0\n1,6,0\n2,7,0\n\n${days('id,time,load', (h, load) => `1,${clock(h, 0)},${load}`)}`,
    { where: { id: 1 } },
  ],
  'a local end beside one in UTC': [bothEnds],
  'the local end, when chosen': [bothEnds, { timeColumn: 'Interval', timeMarks: 'end' }],
  "IESO's prices": [
    days('Date,Hour,HOEP,load', (h, load) => {
      const [date, time] = clock(h, -5).split(' ');
      return `${date},${parseInt(time) + 1}.0,3,${load}`;
    }),
  ],
  'edges in French': [edges('Du (date);De (heure);Au (date);À (heure);load')],
  'the end, when chosen': [edges('Van datum;Van tijd;Tot datum;Tot tijd;load'), { timeColumn: 'Tot datum' }],
  'the end first': [edges('Tot tijd;Tot datum;Van tijd;Van datum;load', (cells) => cells.reverse())],
  'units in Hungarian, first': [inKilowatts('Mértékegység,time,load', (time, load) => `kWh,${time},${load}`)],
  'watts in Turkish': [inKilowatts('time,load,Birim', (time, load) => `${time},${load * 1000},W`)],
  'a unit for each value': [inKilowatts('time,a,Unit,load,Unit', (time, load) => `${time},1,GW,${load},kW`)],
  'a country that is no unit': [days('time,country,load', (h, load) => `${clock(h)},TW,${load}`)],
  'a row of labels with units': [inKilowatts('Date,load\n,Power (kW)', (time, load) => `${time},${load}`)],
  'a unit below its name': [
    `PRM,Unite\n123,kW\n${inKilowatts('time,load', (time, load) => `${time},${load}`)}`,
  ],
  'a unit after a spaced colon': [
    `Unité : kW\n${inKilowatts('time,load', (time, load) => `${time},${load}`)}`,
  ],
  'a set zone beside a column in UTC': [
    days('time_utc,time_cph,load', (h, load) => `${clock(h, 0)},${clock(h)},${load}`),
    { timeZone: 'Europe/Copenhagen' },
  ],
  'a phase': [inKilowatts('time,load (A) kW', (time, load) => `${time},${load}`)],
  'bars in cells': [days('time,area,load', (h, load) => `${clock(h)},BZN|10|DE,${load}`)],
  'semicolons in cells': [days('time,load,flags', (h, load) => `${clock(h)},${load},a;1`)],
  'inclusive ends to the second': [inclusive],
  'inclusive ends alone': [inclusive, { timeColumn: 'end' }],
  'a list in where': [tariffs, { where: { rate: ['HT', 'NT'] } }],
  'a profile that ends at 00:00, times last': [
    table('load;', (h) => `${loadAt(h)};${two((h + 1) % 24)}:00`),
    { timeMarks: 'end' },
  ],
  'the second table, with its own unit': [
    titled('Values in GW', 'time,wind,sun') + titled('Values in kW', 'time,load,heat', 1000),
  ],
  'joined files': [inZone(2).replace(`${clock(5)},`, 'time,load\n$&')],
  'a summary below': [`${inZone(2)}\nFigure,load\nleast,1\nmost,11`],
  'runs of tabs': [padded],
};

test('files of the same kinds are read in other zones, languages and orders', async () => {
  for (const [name, request] of Object.entries(TWINS)) assertSeries(await read(...request), LOADS, name);
});

const REFUSALS = [
  [/"Interval" may be the start or the end.*timeMarks/, bothEnds, { timeColumn: 'Interval' }],
  [/may mean several zones/, `id,utc_offset_seconds\n0,0\n1,3600\n${inZone(0)}`],
  [/no row whose "rate" is "MT".*"HT"/, tariffs, { where: { rate: ['HT', 'NT', 'MT'] } }],
  [/repeats the time.*where/, tariffs, { where: { rate: ['HT', 'NT', 'Out'] } }],
  [/the unit "kVArh" is unknown/, days('time,Birim,load', (h) => `${clock(h)},kVArh,1`)],
  [/the unit "A" is unknown/, inZone(2).replace('load', 'load (A)')],
  [
    /"kWh and kVArh" is unknown/,
    days('time,load,Eenheid', (h) => `${clock(h)},1,${h < 0 ? 'kWh' : 'kVArh'}`),
  ],
  [/several tables: row 2 .* row 29 /, titled('A', 'time,load,sun') + titled('B', 'time,sun,load')],
  [/several tables with the same header/, titled('A', 'time,load,sun') + titled('B', 'time,load,sun')],
  [/row 4: there is a gap/, padded.replace('3\t\t9', '3\t\t')],
  [/NEM12.*,288".*unit to Wh/, `200,QX00000017,E1,1,E1,N1,M42,Wh,5,\n300,20240513,${range(288, () => 1)},A`],
];

test('what such files leave open is refused by name', async () => {
  for (const [message, ...request] of REFUSALS)
    await assert.rejects(read(...request), { name: 'InputError', message });
});

/** What a meter shows, in kWh, `h` hours into the played day. */
const totalAt = (h) =>
  range(h + 24, (n) => loadAt(n - 24) * 1000).reduce((sum, rise) => sum + rise, 81_234.567);
const readings = days('time,load [kWh]', (h) => `${clock(h)},${totalAt(h).toFixed(3)}`);
const newestFirst = (text) =>
  text.trim().replace(/(?<=\n)[^]*/, (body) => body.split('\n').reverse().join('\n'));

test('readings are refused until cumulative says how to play them', async () => {
  const counted = (first) =>
    days(
      'date,hour,load [kWh]',
      (h) => `${clock(h).slice(0, 10)},${((h + 24) % 24) + first},${totalAt(h + first)}`,
    );
  for (const [text, settings] of [
    [readings],
    [newestFirst(readings)],
    [readings, { timeMarks: 'end' }],
    [counted(0)],
    [counted(1)],
    [days('from,to,load [kWh]', (h) => `${clock(h)},${clock(h + 1)},${totalAt(h + 1)}`)],
    [days('load [kWh]', totalAt), { start: '2024-05-12' }],
  ]) {
    await assert.rejects(read(text, settings), /looks cumulative/);
    assert.deepEqual(await read(text, { ...settings, cumulative: true }), LOADS);
  }
  assertSeries(
    await read(readings, { cumulative: false }),
    range(24, (h) => totalAt(h) / 1000),
  );
});

test('a meter shows without a unit, at rest, and at a constant load', async () => {
  const resting = days('time,load [kWh]', (h) => `${clock(h)},${totalAt(h >= 0 && h <= 24 ? 0 : h)}`);
  const even = days('time,load [kWh]', (h) => `${clock(h)},${h + 500}`);
  for (const text of [readings.replace(' [kWh]', ''), resting, newestFirst(resting), even])
    await assert.rejects(read(text), /looks cumulative/);
  assert.deepEqual(await read(resting, { cumulative: true }), Array(24).fill(0));
  assert.deepEqual(await read(days('time,load [MWh]', (h) => `${clock(h)},3`)), Array(24).fill(3));
});

test('wind that rises for one whole day is no meter, but one that starts anew each day is', async () => {
  const windAt = (h) => (h >= 0 && h < 24 ? 1 + (h * h) / 100 : 5 + Math.sin(h));
  assertSeries(await read(days('time,load [MWh]', (h) => `${clock(h)},${windAt(h)}`)), range(24, windAt));
  const daily = days('time,load [MWh]', (h) => `${clock(h)},${windAt((h + 24) % 24)}`);
  for (const text of [daily, newestFirst(daily)]) await assert.rejects(read(text), /looks cumulative/);
});

test('readings need a unit of energy, both ends of the day, and no reset', async () => {
  const cumulative = true;
  await assert.rejects(read(readings.replace(' [kWh]', ''), { cumulative }), /Set unit to Wh, kWh/);
  await assert.rejects(read(readings, { cumulative }, { date: '2024-05-14' }), /row 73: .* at the day's end/);
  await assert.rejects(read(readings.replace(/(?<=13 05:00,).*/, '2'), { cumulative }), /row 31: .* falls/);
  await assert.rejects(read(table('load [kWh]', totalAt), { cumulative }), /set start/);
});
