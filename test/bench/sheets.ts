import { sum } from '../../agents/common/numbers.js';
import { baselineOf } from '../../agents/dso/game.js';
import { bestValueOf, sheetPeriod } from '../support/sheet-play.js';
import { BASELINE_FEE, sheetDays } from './sheet-cases.js';
import { printTable } from './table.js';

const SEEDS = [1, 2, 3];
/** Fleet, period, sheet and neutrality. The search was developed on the first week, and on none of the other days. */
const CASES = [
  ['district', '2024-11-04', '2024-11-10', 'fees', true],
  ['district', '2024-01-22', '2024-01-28', 'factors', true],
  ['district', '2024-10-07', '2024-10-08', 'fees', false],
  ['solar', '2024-07-15', '2024-07-16', 'feed-in', true],
  ['district', '2024-03-14', '2024-03-15', 'twelve', true],
  ['solar', '2024-08-15', '2024-08-16', 'twelve', false],
  [3, '2024-04-18', '2024-04-19', 'feed-in', false],
  [4, '2024-12-05', '2024-12-06', 'twelve', true],
];

export async function benchSheets(reference) {
  if (!reference) return console.log('\n`sheets` needs --reference, for the district.');
  const rows = [];
  for (const own of CASES) {
    const [fleet, from, to, sheet, isNeutral] = own;
    const { baselines, billOf, valueOf, search } = sheetPeriod(await sheetDays(reference, own));
    // The long search has a seed of its own, so that it repeats no short one.
    const [long, ...short] = [search(600, 0), ...SEEDS.map((seed) => search(60, seed))];
    const baseline = -valueOf(baselines);
    const peaks = short.map((rounds) => -bestValueOf(rounds));
    const lowest = Math.min(-bestValueOf(long), ...peaks);
    const fees = BASELINE_FEE * sum(baselines.flatMap(({ purchases }) => purchases));
    const misses = [long, ...short]
      .flat()
      .map(({ tariffOn }) => Math.abs(billOf(tariffOn) - billOf(baselineOf)));
    const shareOf = (peak) => `${((100 * (baseline - peak)) / (baseline - lowest)).toFixed(1)}%`;
    rows.push([
      `${typeof fleet === 'number' ? `generated ${fleet}` : fleet}, ${from} to ${to}`,
      sheet,
      baseline.toFixed(3),
      peaks.map((peak) => peak.toFixed(3)).join(', '),
      (-bestValueOf(long)).toFixed(3),
      lowest < baseline ? peaks.map(shareOf).join(', ') : 'no cut',
      isNeutral ? `${((100 * Math.max(...misses)) / fees).toFixed(3)}%` : 'not asked',
    ]);
  }
  printTable(
    'Sheets: the peak in MW, with three seeds for 60 rounds',
    [
      'Fleet',
      'Sheet',
      'Baseline',
      '60 rounds',
      '600 rounds',
      'Share of the best cut',
      'Largest miss of the bill',
    ],
    rows,
  );
}
