import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { median } from 'simple-statistics';
import { generateScenario } from '../../orchestrator/input/scenario/generate.js';
import { writeTemporary } from '../support/cli.js';
import { buildRelease, RELEASE } from './release.js';
import { printTable } from './table.js';
import { wholeRun } from './whole-run.js';

const ROUNDS = 10;
const FLAGS = ['--rounds', ROUNDS, '--hosts', 2];
const megabytes = (bytes) => (bytes / 1e6).toFixed(1);

/** A summary's journal has a line for the baseline, each round and each of the two settlements. */
function stagesOf({ lines }) {
  if (lines.length !== ROUNDS + 3) throw new Error(`saw ${lines.length} lines of the journal being written`);
  const steps = (key) => lines.slice(1).map((line, k) => line[key] - lines[k][key]);
  // Round 1 repeats the baseline's prices, and needs no solve.
  const perRound = (key) => median(steps(key).slice(1, ROUNDS));
  return { perRound, settlements: (key) => steps(key).slice(ROUNDS) };
}

export async function benchAgainstRelease() {
  const file = writeTemporary(generateScenario({ vpps: 4000 }));
  const before = await wholeRun(file, FLAGS, join(buildRelease(), 'orchestrator/cli/main.js'));
  const now = await wholeRun(file, FLAGS);
  const row = (name, key, format) => [
    name,
    format(before[key]),
    format(now[key]),
    (before[key] / now[key]).toFixed(1),
  ];
  printTable(
    '4,000 generated VPPs, 10 rounds',
    ['Measure', RELEASE, 'Now', 'Ratio'],
    [
      row('The whole run, s', 'seconds', (seconds) => seconds.toFixed(0)),
      row("The folder's files, MB", 'folderBytes', megabytes),
      row('The same on disk, MB', 'diskBytes', megabytes),
    ],
  );
  const { perRound, settlements } = stagesOf(now);
  printTable(
    `Its settlements of 100 samples; a round takes ${perRound('seconds').toFixed(2)} s`,
    ['Tariff', 'Seconds', 'In rounds'],
    settlements('seconds').map((seconds, k) => [
      ['Baseline', 'Optimized'][k],
      seconds.toFixed(2),
      (seconds / perRound('seconds')).toFixed(1),
    ]),
  );
}

async function benchLarge(mode) {
  const rows = [];
  for (const vpps of [10_000, 100_000]) {
    const run = await wholeRun(writeTemporary(generateScenario({ vpps })), [...FLAGS, '--privacy', mode]);
    rmSync(run.out, { recursive: true });
    const { perRound, settlements } = stagesOf(run);
    const microseconds = (milliseconds) => ((1000 * milliseconds) / vpps).toFixed(0);
    rows.push([
      vpps.toLocaleString('en-US'),
      run.seconds.toFixed(0),
      ((1000 * run.seconds) / vpps).toFixed(2),
      perRound('seconds').toFixed(1),
      settlements('seconds')[1].toFixed(1),
      `${run.megabytes.toFixed(0)} (${['orchestrator', 'vpp', 'dso', 'broker'].map((role) => run.peakOf(role).toFixed(0)).join(', ')})`,
      megabytes(run.folderBytes),
      megabytes(run.reportBytes),
      ...['dso', 'broker'].map(
        (key) => `${microseconds(perRound(key))}, ${microseconds(settlements(key)[1])}`,
      ),
    ]);
  }
  const header = ['VPPs', 'Whole run, s', 'Per VPP, ms', 'Round, s', 'Settlement, s'];
  const sizes = ['Peak MB (orchestrator, a host, DSO, broker)', 'Folder, MB', 'Report, MB'];
  const costs = ['DSO', 'Broker'].map((role) => `${role}, µs per VPP: round, settlement`);
  printTable(`Generated VPPs, 10 rounds, ${mode}`, [...header, ...sizes, ...costs], rows);
}

export const benchLargeOpen = () => benchLarge('open');
export const benchLargeSecureSum = () => benchLarge('secure-sum');
