import assert from 'node:assert/strict';
import { test } from 'node:test';
import iconv from 'iconv-lite';
import writeExcelFile from 'write-excel-file/node';
import { iso, range, read, table, two } from '../support/tables.js';

const LOADS = range(24, (h) => 1000.5 + h);
const plain = (header = 'time,load') => table(header, (h) => `${iso(h)},${LOADS[h]}`);
const timed = (stamp, header = 'time') => table(`${header};load`, (h) => `${stamp(h)};${LOADS[h]}`);
const valued = (value, header = 'load') => table(`time;${header}`, (h) => `${iso(h)};${value(h)}`);
const reversed = (text) =>
  text.trim().replace(/(?<=\n)[^]*/, (body) => body.split('\n').reverse().join('\n'));

const ambiguousDates = timed((h) => `03/04/2024 ${h}:00`);
const polish = iconv.encode(plain('czas,Obciążenie'), 'windows-1250');
const quarters = table('load', (q) => LOADS[q >> 2] + [-3, 1, 1, 1][q % 4], 96);
const endsAtMidnight = timed((h) => (h < 23 ? iso(h + 1) : '2024-05-14 00:00'));
const SAME_LOADS = {
  'ends that are declared': [endsAtMidnight, { timeMarks: 'end' }],
  'UTF-8 with a stray byte': [
    Buffer.concat([Buffer.from([35, 0xe9, 10]), Buffer.from(plain('Zeit,Größe'))]),
    { column: 'Größe' },
  ],
  'UTF-16 with a mark': [iconv.encode(plain().replaceAll('\n', '\r\n'), 'utf-16')],
  'UTF-16 without one': [iconv.encode(plain(), 'utf-16be')],
  'Windows-1252': [iconv.encode(plain('Zeit,Höhe'), 'windows-1252'), { column: 'höhe' }],
  'a named code page': [polish, { column: 'Obciążenie', encoding: 'windows-1250' }],
  tabs: [plain().replaceAll(',', '\t')],
  bars: [plain().replaceAll(',', '|')],
  'titles, empty rows and a total': [
    `Load of a town,\n# "note\nSite,7\n\n${plain().replaceAll('\n', '\n,\n')}Total,9`,
  ],
  'newest first': [reversed(plain())],
  'full-width digits': [plain().replace('1000.5', '１０００．５')],
  'decimal commas': [valued((h) => `1.0${two(h)},5`)],
  'thousands in quotes': [table('time,load', (h) => `${iso(h)},"1,0${two(h)}.5"`)],
  'one column of decimal commas': [table('load', (h) => `10${two(h)},5`)],
  'the same under a header with a comma': [table('load, MW', (h) => `10${two(h)},5`)],
  'no header': [LOADS.join('\n'), { column: undefined }],
  'untimed quarter-hours': [quarters, { rowMinutes: 15 }],
  'kW in the header': [valued((h) => LOADS[h] * 1000, 'load_kw')],
  'kW in a row of units': [valued((h) => LOADS[h] * 1000, 'load\n;kW')],
  'kW in a comment': [`# Units: load in kW\n${valued((h) => LOADS[h] * 1000)}`],
  'an overridden unit, scale and offset': [
    valued((h) => h * 500, 'load [GW]'),
    { unit: 'kW', scale: 2, offset: 1000.5 },
  ],
  'MWh per half hour': [
    table('time;load [MWh]', (n) => `2024-05-13 ${n >> 1}:${two((n % 2) * 30)};${LOADS[n >> 1] / 2}`, 48),
  ],
  'month names': [timed((h) => `May 13, 2024 ${h % 12 || 12}:00 ${h < 12 ? 'AM' : 'PM'}`)],
  'month first': [timed((h) => `5/13/24 ${h}:00`)],
  'a given order': [ambiguousDates, { dateOrder: 'mdy' }, { date: '2024-03-04' }],
  'date and time apart': [timed((h) => `13.05.2024;${h}:00`, 'Datum;Anfang')],
  'numbered hours': [timed((h) => `2024;5;13;${h + 1}`, 'Year;Month;Day;Period')],
  'hours alone, newest first': [reversed(timed((h) => h, 'hour'))],
  'ends of intervals': [timed((h) => iso(h + 1))],
  UTC: [timed((h) => new Date(Date.UTC(2024, 4, 12, 22 + h)).toISOString())],
  'UTC in the header': [
    timed((h) => new Date(Date.UTC(2024, 4, 12, 22 + h)).toISOString().slice(0, 16), 'time_utc'),
  ],
  'an overridden zone': [timed(iso, 'time (UTC)'), { timeZone: 'Europe/Berlin' }],
  'Unix time': [timed((h) => Date.UTC(2024, 4, 12, 22 + h) / 1000)],
  'a count of days': [timed((h) => 45425 + h / 24)],
};

test('every way to write a table gives the same series', async () => {
  for (const [name, request] of Object.entries(SAME_LOADS))
    assert.deepEqual(await read(...request), LOADS, name);
});

test('coarser rows are held, and prices are converted', async () => {
  const held = LOADS.flatMap((load) => [load, load]);
  assert.deepEqual(await read(plain('time,load [MWh]'), {}, { stepMinutes: 30 }), held);
  const cents = valued((h) => `${h - 2},5`, 'price (ct/kWh)');
  assert.deepEqual((await read(cents, { column: 'price' }, { isPrice: true })).slice(0, 3), [-25, -15, 5]);
  assert.equal(
    (
      await read(
        valued(() => '1.234'),
        { decimal: ',' },
      )
    )[0],
    1234,
  );
  assert.equal((await read(valued((h) => (h ? '999,5' : '1.234'))))[0], 1234);
});

const AUTUMN = { date: '2024-10-27' };
const SPRING = { date: '2024-03-31' };
const longDay = table(
  'time;load',
  (q) => `27.10.2024 ${two((q >> 2) - (q >= 12))}:${two((q % 4) * 15)};${q >> 2}`,
  100,
);
const evenDay = (date) => table('time;load', (h) => `${date} ${h}:00;${h}`);

test('days of 25 and 23 hours keep every hour in its place', async () => {
  for (const text of [
    longDay,
    reversed(longDay),
    table('date;hour;load', (h) => `2024-10-27;${h + 1};${h}`, 25),
  ]) {
    assert.deepEqual(
      await read(text, {}, AUTUMN),
      range(25, (h) => h),
    );
  }
  const shortDay = range(24, (h) => h).filter((h) => h !== 2);
  assert.deepEqual(await read(evenDay(SPRING.date).replace(' 2:00;2', ' 2:00;'), {}, SPRING), shortDay);
  assert.deepEqual(
    await read(evenDay(SPRING.date), { timeZone: 'UTC+1' }, SPRING),
    range(23, (h) => h),
  );
});

const REFUSALS = [
  [/row 2: .* Set timeMarks/, endsAtMidnight],
  [/the unit "m\/s" is unknown/, `# Units: load in m/s\n${plain()}`],
  [/the unit "pu" is not that of a power/, plain('time,load_pu')],
  [/row 26 is beyond the end of its day/, table('hour,load', (h) => `${h},1`, 48)],
  [/table\.csv, row 2: "1\.234" .* ambiguous.*Set decimal/, valued(() => '1.234')],
  [/row 2: "03\/04\/2024 0:00" is ambiguous.*dateOrder/, ambiguousDates],
  [/row 1: the unit "%" is not that of a power.*set unit/, plain('time,load [%]')],
  [/"EUR\/MWh" is not that of a power/, plain('time,load (EUR/MWh)')],
  [/in USD\/MWh, but the scenario's currency is EUR/, plain('time,load [USD/MWh]'), {}, { isPrice: true }],
  [/"load" fits 2 columns: "load a", "load b"/, valued(() => '1;2', 'load a;load b')],
  [/no header starts with "Obciążenie".*set encoding/, polish, { column: 'Obciążenie' }],
  [/row 7: there is a gap: "load" is "-"/, plain().replace('1005.5', '-')],
  [/row 2: there is a gap: "load" is empty/, plain().replace('1000.5', '')],
  [/row 3: "high" in "load" is not a number/, plain().replace('1001.5', 'high')],
  [/row 7: .* no row from 2024-05-13 05:00 to 2024-05-13 06:00/, plain().replace(/.*1005.5\n/, '')],
  [/row 26 repeats the time 2024-05-13 05:00, which row 7/, `${plain()}${iso(5)},1`],
  [/row 2: it has 3 cells, but the header has 2/, plain().replaceAll('.', ',')],
  [/no rows for 2024-06-01: its rows run from 2024-05-13/, plain(), {}, { date: '2024-06-01' }],
  [/Set the scenario's date/, `${plain()}2024-05-14 00:00,1`, {}, { date: undefined }],
  [/Set the scenario's timeZone/, plain('time (UTC),load'), {}, { timeZone: undefined }],
  [/timeZone "Berlin" is unknown/, plain(), {}, { timeZone: 'Berlin' }],
  [/"CST" may mean several zones/, plain('time (CST),load')],
  [/96 rows .* set rowMinutes to 15/, quarters],
  [/no time column and 23 rows/, table('load', (h) => h, 23)],
  [/row 4 has a value for a time that the clocks skip.*UTC\+1/, evenDay(SPRING.date), {}, SPRING],
  [/there is a gap.*clocks of Europe\/Berlin change/, evenDay(AUTUMN.date), {}, AUTUMN],
  [
    /order of the rows does not tell/,
    `time;load\n${longDay.trim().split('\n').slice(1).sort().join('\n')}`,
    {},
    AUTUMN,
  ],
  [/unknown key "colum"; did you mean "column"/, plain(), { colum: 'x' }],
];

test('what a table does not settle is refused with its row and the fix', async () => {
  for (const [message, ...request] of REFUSALS)
    await assert.rejects(read(...request), { name: 'InputError', message });
});

test("a workbook's dates and numbers are read from the right sheet", async () => {
  const sheet = (name, factor) => ({
    sheet: name,
    data: [
      ['time', 'load'],
      ...range(24, (h) => [
        { value: new Date(Date.UTC(2024, 4, 13, h)), format: 'dd/mm/yyyy hh:mm' },
        LOADS[h] * factor,
      ]),
    ],
  });
  const workbook = await writeExcelFile([sheet('High', 2), sheet('Base', 1)]).toBuffer();
  assert.deepEqual(await read(workbook, { sheet: 'Base' }), LOADS);
  await assert.rejects(read(workbook), /Set sheet to one of "High", "Base"/);
});
