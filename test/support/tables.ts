import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { writeTemporary } from './cli.js';
import { assertClose } from './close.js';

export const range = (count, make) => Array.from({ length: count }, (_, n) => make(n));
export const two = (n) => String(n).padStart(2, '0');
export const table = (header, row, count = 24) => [header, ...range(count, row)].join('\n') + '\n';
export const iso = (h) => `2024-05-13 ${two(h)}:00`;

/** Reads a series as a price or as a load, by default on 13 May 2024 in Berlin. */
export async function readSeries(series, { isPrice = false, ...day } = {}) {
  const { grid, vpps } = await parseScenario({
    ...{ version: 1, date: '2024-05-13', timeZone: 'Europe/Berlin', ...day },
    grid: { buyPrice: isPrice ? series : 1, sellPrice: -1000 },
    vpps: [{ id: 'a', load: isPrice ? 0 : series }],
  });
  return isPrice ? grid.buyPrice : vpps[0].load;
}

export const read = (content, settings = {}, day = {}) =>
  readSeries({ file: writeTemporary(content, 'table.csv'), column: 'load', ...settings }, day);

/** Reads an entry of a folder's expected.json, with other settings of the series or the scenario. */
export const readCase = (folder, entry, settings = {}, day = {}) => {
  const { file, role, series, date, timeZone, stepMinutes, currency } = entry;
  return readSeries(
    { ...series, file: join(folder, file), ...settings },
    { isPrice: role === 'price', date, timeZone, stepMinutes, currency, ...day },
  );
};

export function assertSeries(actual, expected, what = 'step') {
  assert.equal(actual.length, expected.length, what);
  expected.forEach((value, t) => assertClose(actual[t], Number(value), 1e-9, `${what}[${t}]`));
}

/** The text of NEM12's 300 records as the table that their refusal asks for. */
const nem12AsTable = (text) =>
  [`Date,${range(48, (n) => n + 1)}`, ...text.match(/(?<=^300,)\d{8}(,[\d.]+){48}/gm)].join('\n');

/** Checks a case of meters. One that is refused must give its series once the refusal's advice is taken. */
export async function checkMeter(folder, entry) {
  const { file, series, expected } = entry;
  const advice = {
    'meter-readings.csv': () =>
      !series.cumulative && [/looks cumulative.*cumulative to true/, { cumulative: true }],
    'cpu-trace.csv': () => [/^(?!.*rowMinutes to 20).*set start/, { start: '2024-01-01', rowMinutes: 60 }],
    'nem12.csv': () => [
      /NEM12.*"Date,1,2,...,48".*unit to kWh.*timeZone to UTC\+10/,
      {
        file: writeTemporary(nem12AsTable(readFileSync(join(folder, file), 'utf8')), 'table.csv'),
        unit: 'kWh',
        timeZone: 'UTC+10',
      },
    ],
  };
  const [message, settings] = advice[file]?.() || [];
  if (message) await assert.rejects(readCase(folder, entry), { name: 'InputError', message });
  assertSeries(await readCase(folder, entry, settings), expected, file);
}
