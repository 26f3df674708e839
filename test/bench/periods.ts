// Long periods of the case `district`, as a user would run them.
import { join, resolve } from 'node:path';
import { readJson, writeTemporary } from '../support/cli.js';
import { buildRelease, LATEST_RELEASE } from './release.js';
import { printTable } from './table.js';
import { wholeRun } from './whole-run.js';

const FEE = { min: 0, max: 80 };
const SHEET_SEARCH = {
  objective: 'peak',
  baseline: { fee: 40 },
  billNeutral: true,
  sheet: {
    fee: FEE,
    peakCharge: { min: 0, max: 200 },
    windows: [
      { name: 'night', from: '22:00', to: '06:00', fee: FEE },
      { name: 'evening', from: '16:00', to: '20:00', days: 'weekdays', fee: FEE },
    ],
  },
};

function district(reference, dso, spread) {
  const cases = resolve(reference, 'cases');
  const scenario = readJson(cases, 'district.json');
  scenario.grid.buyPrice.offset = spread;
  return writeTemporary(
    JSON.stringify({ ...scenario, dso }, (key, value) => (key === 'file' ? resolve(cases, value) : value)),
  );
}

const backtestOf = (reference) => district(reference, { rounds: 40 }, 40);
const runTo = (to, file, command) => wholeRun(file, ['--from', '2024-01-01', '--to', to], command);
const HEADER = ['Seconds', 'Peak MB of all processes', 'MB on disk'];
const cellsOf = ({ seconds, megabytes, diskBytes }) =>
  [seconds, megabytes, diskBytes / 2 ** 20].map((value) => value.toFixed(0));
const refuse = (name) => console.log(`\n\`${name}\` needs --reference, for the district.`);

export async function benchSheetYear(reference) {
  if (!reference) return refuse('sheet-year');
  const run = await runTo('2024-12-31', district(reference, SHEET_SEARCH, 0));
  const { totals, days } = readJson(run.out, 'summary.json');
  const peaks = [totals.baseline, totals.optimized].map(({ peak }) => peak.toFixed(2));
  printTable(
    'A sheet for a year',
    ['Days', 'Rounds', ...HEADER, 'Peak MW before', 'Peak MW after'],
    [[days.length, days[0].rounds, ...cellsOf(run), ...peaks]],
  );
}

export async function benchMonth(reference) {
  if (!reference) return refuse('month');
  const file = backtestOf(reference);
  const before = await runTo(
    '2024-01-31',
    file,
    join(buildRelease(LATEST_RELEASE), 'orchestrator/cli/main.js'),
  );
  const now = await runTo('2024-01-31', file);
  const gainOf = ({ out }) => {
    const { baseline, optimized } = readJson(out, 'summary.json').totals;
    return optimized.dsoRevenue - baseline.dsoRevenue;
  };
  printTable(
    'A month at 40 rounds',
    ['Version', ...HEADER, 'Times as fast', 'Share of the gain'],
    Object.entries({ [LATEST_RELEASE]: before, now }).map(([version, run]) => [
      version,
      ...cellsOf(run),
      (before.seconds / run.seconds).toFixed(2),
      `${((100 * gainOf(run)) / gainOf(before)).toFixed(1)}%`,
    ]),
  );
}

export async function benchTenTimes(reference) {
  if (!reference) return refuse('ten-times');
  const file = backtestOf(reference);
  const runs = { 36: await runTo('2024-02-05', file), 360: await runTo('2024-12-25', file) };
  printTable(
    'Ten times the days, at 40 rounds',
    ['Days', ...HEADER, 'Times the time', 'Times the memory'],
    Object.entries(runs).map(([days, run]) => [
      days,
      ...cellsOf(run),
      ...['seconds', 'megabytes'].map((key) => (run[key] / runs[36][key]).toFixed(2)),
    ]),
  );
}
