import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { writeTemporary } from './cli.js';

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
