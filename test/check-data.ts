// Reads the downloads in FOLDER as they are, and compares them with the right values beside them.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { parse } from 'csv-parse/sync';
import { loadDays, parseScenario } from '../orchestrator/input/scenario/load.js';
import { newFolder, readJson, succeed, writeTemporary } from './support/cli.js';
import { assertSeries, checkMeter } from './support/tables.js';

const [folder] = process.argv.slice(2);
const path = (name) => resolve(folder, name);
const recordsOf = (name) => parse(readFileSync(path(name)), { columns: true });

const smard = (name, column) => ({ file: path(`smard-de-2024/${name}.csv`), column });
const price = smard('prices', 'Deutschland/Luxemburg');
const load = smard('consumption', 'Netzlast [');
const onshore = smard('generation', 'Wind Onshore');
const germany = { version: 1, timeZone: 'Europe/Berlin', grid: { buyPrice: price, sellPrice: price } };
const vpps = [
  { id: 'land', load, wind: onshore },
  { id: 'sea', wind: smard('generation', 'Wind Offshore') },
];
const days = await loadDays(writeTemporary({ ...germany, vpps }), { from: '2024-01-01', to: '2024-12-31' });
const hours = recordsOf('smard-de-2024/de_2024_hourly.csv');
assert.equal(days.length, 366);
for (const { date, grid, vpps } of days) {
  const rows = hours.filter((row) => row.time_local.startsWith(date));
  const series = {
    price_eur_per_mwh: grid.buyPrice,
    load_mw: vpps[0].load,
    wind_onshore_mw: vpps[0].wind,
    wind_offshore_mw: vpps[1].wind,
  };
  for (const [name, values] of Object.entries(series)) {
    assertSeries(
      values,
      rows.map((row) => row[name]),
      `${date} ${name}`,
    );
  }
}
console.log(`SMARD: ${days.length} days match`);

for (const [name, { date, timeZone, series, values }] of Object.entries(
  readJson(path('layouts/expected.json')),
)) {
  const column = { file: path(`layouts/${name}`), ...series };
  const isPrice = /price/i.test(series.column);
  const grid = { buyPrice: isPrice ? column : 1, sellPrice: 0 };
  const day = await parseScenario({
    version: 1,
    date,
    timeZone,
    grid,
    vpps: [{ id: 'a', load: isPrice ? 0 : column }],
  });
  assertSeries(isPrice ? day.grid.buyPrice : day.vpps[0].load, values, name);
  console.log(`${name} matches`);
}

const meters = readJson(path('meters/expected.json'));
for (const entry of meters) await checkMeter(path('meters'), entry);
console.log(`meters: ${meters.length} cases match`);

for (const [name, column] of [
  ['regional_Load', '2'],
  ['wind', '317_WIND_1'],
]) {
  const file = `rts-gmlc/DAY_AHEAD_${name}.csv`;
  const scenario = {
    version: 1,
    grid: { buyPrice: 1, sellPrice: 0 },
    vpps: [{ id: 'a', load: { file: path(file), column } }],
  };
  const year = await loadDays(writeTemporary(scenario), { from: '2020-01-01', to: '2020-12-31' });
  assertSeries(
    year.flatMap((day) => day.vpps[0].load),
    recordsOf(file).map((row) => row[column]),
    file,
  );
  console.log(`${file}: ${year.length} days match`);
}

const town = {
  id: 'town',
  load: { ...load, scale: 1e-4 },
  turbine: { maxPower: 4, quadraticCost: 6, linearCost: 70 },
};
const coast = { id: 'coast', wind: { ...onshore, scale: 3e-4 } };
const village = { id: 'village', load: { file: path('meters/profile-autumn.csv') } };
const fleet = {
  ...germany,
  grid: { buyPrice: { ...price, offset: 40 }, sellPrice: price },
  vpps: [town, coast, village],
};
const out = newFolder();
await succeed(
  'run',
  writeTemporary(fleet),
  '--from',
  '2024-10-22',
  '--to',
  '2024-10-28',
  '--rounds',
  5,
  '--out',
  out,
);
const week = days.filter(({ date }) => date >= '2024-10-22' && date <= '2024-10-28');
assert.deepEqual(
  readJson(out, 'summary.json').days.map(({ date }) => date),
  week.map(({ date }) => date),
);
for (const { date, grid } of week)
  assert.equal(readJson(out, date, 'result.json').baseline.sellPrice.length, grid.sellPrice.length);
console.log(`a backtest of ${week.length} days, one of 25 hours, ran`);
