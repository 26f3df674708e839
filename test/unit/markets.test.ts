import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import writeExcelFile from 'write-excel-file/node';
import { parse } from 'yaml';
import { readJson, ROOT, succeed, writeTemporary } from '../support/cli.js';
import { assertClose } from '../support/close.js';
import { iso, range, read, readCase, table, two } from '../support/tables.js';

const FOLDER = join(ROOT, 'test/cases/markets');
const MARKETS = readJson(FOLDER, 'expected.json');
const market = (name) => MARKETS.find(({ file }) => file === name);
const readMarket = (...request) => readCase(FOLDER, ...request);
const HOURS = range(24, (h) => h);

/** A refusal, and the settings of the series and the scenario that it advises. */
const ADVICE = {
  'currency-camel.csv': [
    /in DKK, but the scenario's currency is EUR. Change currency/,
    {},
    { currency: 'DKK' },
  ],
  'wide-first-hour.csv': [/a column per step.*Remove column/, { column: undefined }],
};

for (const entry of MARKETS) {
  test(`${entry.file} gives the right series`, async () => {
    const [refusal, ...mended] = ADVICE[entry.file] ?? [];
    if (refusal) await assert.rejects(readMarket(entry), refusal);
    const values = await readMarket(entry, ...mended);
    assert.equal(values.length, entry.expected.length);
    entry.expected.forEach((value, t) => assertClose(values[t], value, 1e-6, `step ${t}`));
  });
}

test('several nodes are refused with their names and a where that works', async () => {
  for (const entry of MARKETS.filter(({ series }) => series.where)) {
    const { message } = await readMarket(entry, { where: undefined }).catch((error) => error);
    for (const word of Object.entries(entry.series.where).flat())
      assert.ok(message.includes(`"${word}"`), message);
    await readMarket(entry, parse(/where: \{.*\}/.exec(message)[0]));
  }
  await assert.rejects(
    readMarket(market('where-pjm.csv'), { where: { pnode_name: 'BG' } }),
    /one of "AECO", "BGE", "DPL"/,
  );
});

test('min and max clip a series, and the refusal names them', async () => {
  await assert.rejects(
    readMarket(market('solar-negative.csv'), { min: undefined }),
    /clip the series with min: 0/,
  );
  const text = table('time,load', (h) => `${iso(h)},${h}`);
  assert.deepEqual((await read(text, { scale: 2, min: 1, max: 5 })).slice(0, 4), [1, 2, 4, 5]);
  await assert.rejects(read(text, { min: 2, max: 1 }), /above max/);
});

const under = (header, day) =>
  read(
    table(`time;${header}`, (h) => `${iso(h)};2`),
    { column: undefined },
    day,
  );

test('units are understood in words, other scripts and joined headers', async () => {
  const powers = {
    '负荷/万kW': 20,
    '电量(万kWh)': 20,
    '电量(亿千瓦时)': 2e5,
    '需要(千kW)': 2,
    'Load (kilowatts)': 0.002,
    LoadKW: 0.002,
    'Нагрузка, кВт': 0.002,
    'Load (North)': 2,
    load_kwhr: 0.002,
    '电量/kWh': 0.002,
  };
  for (const [header, value] of Object.entries(powers)) assert.equal((await under(header))[0], value, header);
  for (const [header, currency] of [
    ['电价(元/度)', 'CNY'],
    ['电价 元/千瓦时', 'CNY'],
    ['システムプライス(円/kWh)', 'JPY'],
    ['price_nok_kwh', 'NOK'],
  ]) {
    assert.equal((await under(header, { isPrice: true, currency }))[0], 2000, header);
    await assert.rejects(under(header, { isPrice: true }), /the scenario's currency is EUR/);
  }
  for (const header of ['Load (MMBtu)', '负荷(万吨)', 'Load (x1000)', 'Load (hp)', 'load_gj', '负荷 十万kW'])
    await assert.rejects(under(header), /the unit .* is unknown.*set unit/, header);
});

test('a flag places the repeated hour, in whatever order the rows come', async () => {
  const rows = range(
    100,
    (q) => `11/03/2024,${(q >> 2) + (q < 8)},${(q % 4) + 1},${q >> 2 === 2 ? 'Y' : 'N'},${q}`,
  );
  const text = ['DeliveryDate,DeliveryHour,DeliveryInterval,DSTFlag,load', ...rows.sort()].join('\n');
  const day = { date: '2024-11-03', timeZone: 'America/Chicago', stepMinutes: 15 };
  assert.deepEqual(
    await read(text, { dateOrder: 'mdy' }, day),
    range(100, (q) => q),
  );
});

test('columns per step may be clock times, and may belong to a dated report', async () => {
  const ends = `Date,${range(24, (h) => `${(h + 1) % 24}:00`)}\n2024-05-13,${HOURS}\n2024-05-14,${HOURS}`;
  assert.deepEqual(await read(ends, { column: undefined }), HOURS);
  assert.deepEqual(await read(ends, { column: '3:00', rowMinutes: 1440 }), Array(24).fill(2));
  const backwards = [...HOURS].reverse();
  assert.deepEqual(
    await read(`${backwards.map((h) => `h${h + 1}`)},Date\n${backwards},2024-05-13`, { column: undefined }),
    HOURS,
  );
  const report = `Day Ahead Market ExPost LMPs\n05/13/2024\n,,,All Hours-Ending are Eastern Standard Time (EST)\nNode,Type,Value,${range(24, (h) => `HE ${h + 1}`)}\nA,Hub,LMP,${HOURS}\nA,Hub,MCC,${range(24, () => 7)}`;
  assert.deepEqual(
    await read(report, { column: undefined, where: { Value: 'LMP' } }, { timeZone: 'UTC-5' }),
    HOURS,
  );
  await assert.rejects(
    read(report, { column: undefined }, { timeZone: 'UTC-5' }),
    /where: \{ "Value": "LMP" \}/,
  );
});

test('a header may share a version number with its rows, and a source may imply a unit', async () => {
  const rows = table('I,PRICE,5,SETTLEMENTDATE,REGIONID,load', (h) => `D,PRICE,5,${iso(h + 1)},NSW1,${h}`);
  assert.deepEqual(
    await read(`C,NEMP.WORLD,PRICE,AEMO,PUBLIC,X\n${rows}`, {}, { timeZone: 'Australia/Sydney' }),
    HOURS,
  );
  const prices = table('Delivery Start (CET);NO1 Price (NOK)', (h) => `${iso(h)};${h}`);
  assert.deepEqual(await read(prices, { column: 'NO1' }, { isPrice: true, currency: 'NOK' }), HOURS);
});

test('irregular rows are weighted by their time, but a missing row stays a gap', async () => {
  const text = table('time,load', (h) => `${iso(h)},4`).replace(`${iso(1)},`, '2024-05-13 00:45,8\n$&');
  assert.deepEqual((await read(text)).slice(0, 2), [5, 4]);
  const holed = text.replace(`${iso(5)},4\n`, '');
  await assert.rejects(read(holed), /no row from 2024-05-13 05:00.*set rowMinutes/);
  assert.equal((await read(holed, { rowMinutes: 120 }))[5], 4);
});

test("a workbook's dates are wall time, in either calendar and on any machine", async (t) => {
  const zone = process.env.TZ;
  t.after(() => (zone === undefined ? delete process.env.TZ : (process.env.TZ = zone)));
  process.env.TZ = 'Asia/Tokyo';
  const data = [
    ['time', 'load'],
    ...range(24, (h) => [{ value: new Date(Date.UTC(2024, 4, 13, h)), format: 'dd/mm/yyyy hh:mm' }, h]),
  ];
  const parts = unzipSync(await writeExcelFile(data).toBuffer());
  const edited = (name, pattern, replacement) => {
    assert.match(strFromU8(parts[name]), pattern);
    return zipSync({ ...parts, [name]: strToU8(strFromU8(parts[name]).replace(pattern, replacement)) });
  };
  const spelled = edited(
    'xl/worksheets/sheet1.xml',
    /<c r="A(\d+)"[^>]*><v>45[\d.]+/g,
    (_, row) => `<c r="A${row}" t="d"><v>2024-05-13T${two(row - 2)}:00:00`,
  );
  assert.deepEqual(await read(spelled), HOURS);
  const shifted = edited(
    'xl/workbook.xml',
    /<workbookPr[^>]*>|(?=<sheets>)/,
    '<workbookPr date1904="true"/>',
  );
  assert.deepEqual(await read(shifted, {}, { date: '2028-05-14' }), HOURS);
});

test('validate tells how each series was read, and what it assumed', async () => {
  const file = writeTemporary(
    table('time,zone,load', (n) => `${iso(n >> 1)},${'AB'[n % 2]},${n >> 1}`, 48),
    'loads.csv',
  );
  const vpps = [{ id: 'a', load: { file, where: { zone: 'B' } } }];
  const { stdout } = await succeed(
    'validate',
    writeTemporary({ version: 1, timeZone: 'Asia/Tokyo', grid: { buyPrice: 2, sellPrice: 1 }, vpps }),
  );
  for (const line of [
    /column +"load"/,
    /24, from row 3 to 49, where zone is B/,
    /unit +MW \(ASSUMED/,
    /zone +Asia\/Tokyo \(ASSUMED/,
    /least 0, mean 11.5, greatest 23 MW/,
  ])
    assert.match(stdout, line);
});
