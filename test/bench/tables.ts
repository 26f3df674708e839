// Reads made-up quarter-hours in the layout of SMARD's generation table, in a process of its own for its memory.
import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { DateTime } from 'luxon';
import { writeTemporary } from '../support/cli.js';
import { printTable } from './table.js';

const ROWS_OF_A_YEAR = 35_136;
/** A typical MWh per quarter-hour for each of the twelve columns, which gives rows of the real length. */
const SIZES = [1100, 500, 700, 3000, 1800, 25, 0, 2000, 800, 1600, 300, 400];
const QUARTER = 900_000;

function madeUpTable(rows) {
  const first = Date.parse('2023-12-31T23:00Z');
  const offsets = new Map();
  const clock = (n) => {
    const hour = first + Math.floor(n / 4) * 4 * QUARTER;
    if (!offsets.has(hour)) offsets.set(hour, DateTime.fromMillis(hour, { zone: 'Europe/Berlin' }).offset);
    const text = new Date(first + n * QUARTER + offsets.get(hour) * 60_000).toISOString();
    return text.replace(/(\d+)-(\d+)-(\d+)T(.{5}).*/, '$3.$2.$1 $4');
  };
  const german = (value) =>
    value
      .toFixed(2)
      .replace('.', ',')
      .replace(/\B(?=\d{3},)/, '.');
  const header = ['Datum von', 'Datum bis', ...SIZES.map((_, c) => `Quelle ${c} [MWh] Originalauflösungen`)];
  const lines = Array.from({ length: rows }, (_, n) =>
    [clock(n), clock(n + 1), ...SIZES.map((size, c) => german(size * (1 + 0.5 * Math.sin(n / 50 + c))))].join(
      ';',
    ),
  );
  return writeTemporary(`\uFEFF${[header.join(';'), ...lines].join('\n')}\n`, 'generation.csv');
}

const READ_A_MONTH = `
  const { loadDays } = await import(process.argv[1]);
  const started = performance.now();
  await loadDays(process.argv[2], { from: '2024-05-01', to: '2024-05-31' });
  console.log(JSON.stringify([performance.now() - started, process.resourceUsage().maxRSS]));`;

export function benchTables() {
  const library = new URL('../../orchestrator/input/scenario/load.js', import.meta.url).href;
  const results = [ROWS_OF_A_YEAR, 10 * ROWS_OF_A_YEAR].map((rows) => {
    const file = madeUpTable(rows);
    const vpps = [{ id: 'a', wind: { file, column: 'Quelle 3' }, solar: { file, column: 'Quelle 4' } }];
    const scenario = writeTemporary({
      version: 1,
      timeZone: 'Europe/Berlin',
      grid: { buyPrice: 1, sellPrice: 0 },
      vpps,
    });
    const output = execFileSync(
      process.execPath,
      ['--input-type=module', '-e', READ_A_MONTH, library, scenario],
      { timeout: 600_000 },
    );
    const [milliseconds, kilobytes] = JSON.parse(String(output));
    return [
      rows,
      (statSync(file).size / 2 ** 20).toFixed(1),
      (milliseconds / 1000).toFixed(1),
      Math.round(kilobytes / 1024),
    ];
  });
  printTable(
    "Reading a month of two columns from a table in SMARD's layout",
    ['Rows', 'File, MB', 'Seconds', 'Peak memory, MB'],
    results,
  );
}
