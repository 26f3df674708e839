// Reads made-up tables, each in a process of its own for its memory.
import { execFileSync } from 'node:child_process';
import { appendFileSync, rmSync, statSync } from 'node:fs';
import { DateTime } from 'luxon';
import { writeTemporary } from '../support/cli.js';
import { LATEST_RELEASE, releasedUrl } from './release.js';
import { printTable } from './table.js';

const ROWS_OF_A_YEAR = 35_136;
/** A typical MWh per quarter-hour for each of the twelve columns, which gives rows of the real length. */
const SIZES = [1100, 500, 700, 3000, 1800, 25, 0, 2000, 800, 1600, 300, 400];
const QUARTER = 900_000;
const MEGABYTE = 1024 * 1024;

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

/** Adds rows until the file has 200 MB. */
function largeTable(header, rowAt) {
  const file = writeTemporary(`${header}\n`, 'large.csv');
  let rows = 0;
  while (statSync(file).size < 200 * MEGABYTE)
    appendFileSync(file, Array.from({ length: 10_000 }, () => `${rowAt(rows++)}\n`).join(''));
  return { file, rows };
}

const valueAt = (n) => (50 + 40 * Math.sin(n / 50)).toFixed(2);

function minutes() {
  const first = Date.parse('2010-01-01');
  const stamp = (n) => new Date(first + n * 60_000).toISOString().slice(0, 16).replace('T', ' ');
  return { ...largeTable('time (UTC),load', (n) => `${stamp(n)},${valueAt(n)}`), series: [{}] };
}

function nodes() {
  const first = Date.parse('2024-04-20');
  const stamp = (n) => new Date(first + Math.floor(n / 1000) * QUARTER).toISOString().replace('.000', '');
  const series = [7, 700].map((node) => ({ where: { node: `NODE_${node}` } }));
  return { ...largeTable('time,node,load', (n) => `"${stamp(n)}","NODE_${n % 1000}",${valueAt(n)}`), series };
}

function smard(years) {
  const rows = years * ROWS_OF_A_YEAR;
  return { file: madeUpTable(rows), rows, series: [{ column: 'Quelle 3' }, { column: 'Quelle 4' }] };
}

const TABLES = {
  "SMARD's layout, a year": () => smard(1),
  "SMARD's layout, ten years": () => smard(10),
  'Two columns, a row per minute': minutes,
  'Two of 1,000 nodes': nodes,
};

const READ_MAY = `
  const { loadDays } = await import(process.argv[1]);
  const started = performance.now();
  await loadDays(process.argv[2], { from: '2024-05-01', to: process.argv[3] });
  console.log(JSON.stringify([performance.now() - started, process.resourceUsage().maxRSS]));`;

const LOADER = 'orchestrator/input/scenario/load.js';

function readOnce(library, scenario, days) {
  const to = `2024-05-${String(days).padStart(2, '0')}`;
  const args = ['--input-type=module', '-e', READ_MAY, library, scenario, to];
  return JSON.parse(String(execFileSync(process.execPath, args, { timeout: 600_000 })));
}

/** The least of two tries, in turns with the release. */
function measure(scenario, days) {
  const libraries = [new URL(`../../${LOADER}`, import.meta.url).href, releasedUrl(LOADER, LATEST_RELEASE)];
  const [first, second] = [0, 1].map(() => libraries.map((library) => readOnce(library, scenario, days)));
  const [own, released] = first.map((figures, i) => figures.map((value, k) => Math.min(value, second[i][k])));
  const ratios = own.map((value, k) => (value / released[k]).toFixed(2));
  return [days, (own[0] / 1000).toFixed(1), Math.round(own[1] / 1024), ...ratios];
}

export function benchTables() {
  const results = Object.entries(TABLES).flatMap(([name, make]) => {
    const { file, rows, series } = make();
    const scenario = writeTemporary({
      version: 1,
      timeZone: 'Europe/Berlin',
      grid: { buyPrice: 1, sellPrice: 0 },
      vpps: series.map((settings, n) => ({ id: `v${n}`, load: { file, ...settings } })),
    });
    const size = (statSync(file).size / MEGABYTE).toFixed(1);
    const measured = [1, 31].map((days) => [name, rows, size, ...measure(scenario, days)]);
    rmSync(file);
    return measured;
  });
  printTable(
    'Reading days from a table (target: a day from 200 MB in under 20 s and 300 MB)',
    [
      'Table',
      'Rows',
      'File, MB',
      'Days',
      'Seconds',
      'Peak memory, MB',
      `Time against ${LATEST_RELEASE}`,
      'Memory against it',
    ],
    results,
  );
}
