import { execFile } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { median } from 'simple-statistics';
import { generateScenario } from '../../orchestrator/input/scenario/generate.js';
import { startSlurm } from '../deployment/slurm-cluster.js';
import { journalLength, newFolder, succeed, writeTemporary } from '../support/cli.js';
import { buildRelease, LATEST_RELEASE } from './release.js';
import { printTable } from './table.js';
import { wholeRun } from './whole-run.js';

const released = () => join(buildRelease(LATEST_RELEASE), 'orchestrator/cli/main.js');

/** A run on two hosts, with its stages. A summary's journal has a line for the baseline, each round and each settlement. */
async function play(file, rounds, flags = [], command = undefined) {
  const run = await wholeRun(file, ['--rounds', rounds, '--hosts', 2, ...flags], command);
  const { lines } = run;
  if (lines.length !== rounds + 3) throw new Error(`saw ${lines.length} lines of the journal being written`);
  const steps = (key) => lines.slice(1).map((line, k) => line[key] - lines[k][key]);
  // Round 1 repeats the baseline's prices, and also writes down each dispatch.
  const perRound = (key) => median(steps(key).slice(1, rounds));
  const settlement = Math.max(...steps('seconds').slice(rounds));
  return { ...run, round: perRound('seconds'), dso: perRound('dso'), broker: perRound('broker'), settlement };
}

const MEASURES = {
  'Whole run, s': (run) => run.seconds,
  'A round, s': (run) => run.round,
  'The longer settlement, s': (run) => run.settlement,
  'That in rounds': (run) => run.settlement / run.round,
  "The DSO's processor time a round, ms": (run) => run.dso,
  "The broker's, ms": (run) => run.broker,
  'Peak memory of all processes, GB': (run) => run.megabytes / 1024,
  'Of the orchestrator, GB': (run) => run.peakOf('orchestrator') / 1024,
  'Folder, GB': (run) => run.folderBytes / 1e9,
  Files: (run) => run.files,
};
const shown = (value) => String(Number(value.toPrecision(3)));

/** With two runs, the first's figure is also given over the second's. */
function printRuns(title, runs) {
  const all = Object.values(runs);
  const rows = Object.entries(MEASURES).map(([name, of]) => [
    name,
    ...all.map((run) => shown(of(run))),
    ...(all.length > 1 ? [shown(of(all[0]) / of(all[1]))] : []),
  ]);
  printTable(title, ['Measure', ...Object.keys(runs), ...(all.length > 1 ? ['Ratio'] : [])], rows);
  for (const { out } of all) rmSync(out, { recursive: true });
}

export async function benchAgainstRelease() {
  const file = writeTemporary(generateScenario({ vpps: 20_000 }));
  const [before, now] = [await play(file, 10, [], released()), await play(file, 10)];
  // Two processes with half of the fleet each, as the hosts have it, on the run's own tariffs.
  const script = new URL('./solves-alone.js', import.meta.url).pathname;
  const halves = await Promise.all(
    [0, 1].map((half) => promisify(execFile)(process.execPath, [script, file, now.out, half])),
  );
  const alone = Math.max(...halves.map(({ stdout }) => Number(stdout)));
  printRuns('20,000 generated VPPs, 10 rounds', { [LATEST_RELEASE]: before, Now: now });
  console.log(
    `A round's solves alone take ${shown(alone)} s, and the round ${shown(now.round / alone)} times that.`,
  );
}

export async function benchLargeOpen() {
  const runOf = (vpps) => play(writeTemporary(generateScenario({ vpps })), 10);
  printRuns('Generated VPPs, 10 rounds, open', {
    '100,000': await runOf(100_000),
    '10,000': await runOf(10_000),
  });
}

export async function benchLargeSecureSum() {
  const file = writeTemporary(generateScenario({ vpps: 100_000 }));
  const flags = ['--privacy', 'secure-sum', '--set', 'uncertainty.samples=10'];
  printRuns('100,000 generated VPPs, 3 rounds, 10 samples, secure-sum', {
    [LATEST_RELEASE]: await play(file, 3, flags, released()),
    Now: await play(file, 3, flags),
  });
}

async function generatedTable(vpps) {
  const folder = newFolder();
  await succeed('generate', '--vpps', vpps, '--table', folder);
  return join(folder, 'scenario.yaml');
}

export async function benchMillion() {
  printRuns('1,000,000 VPPs from a table, 5 rounds, open', {
    Now: await play(await generatedTable(1_000_000), 5),
  });
}

/** Needs root. The DSO and the broker share the first node's core. */
export async function benchSlurm() {
  const cleanUps = [];
  const slurm = await startSlurm({ after: (cleanUp) => cleanUps.push(cleanUp) }, [0, 1]);
  const file = await generatedTable(50_000);
  async function roundOn(...allocation) {
    const folder = newFolder();
    await succeed(
      'deploy',
      file,
      '--out',
      folder,
      '--slurm',
      '--hosts',
      2,
      '--rounds',
      6,
      '--set',
      'uncertainty.samples=2',
    );
    const job = slurm.submit(...allocation, join(folder, 'job.sbatch'));
    const ends = [];
    for (const deadline = Date.now() + 900_000; ends.length < 9; await sleep(50)) {
      if (Date.now() > deadline) throw new Error(job.log());
      if (journalLength(join(folder, 'dso', 'out')) > ends.length) ends.push(performance.now() / 1000);
    }
    if ((await job.end()) !== 'COMPLETED 0:0') throw new Error(job.log());
    return median(ends.slice(2, 7).map((end, k) => end - ends[k + 1]));
  }
  try {
    const rounds = [
      await roundOn('--nodelist=one', '--ntasks=4'),
      await roundOn('--nodes=2', '--ntasks-per-node=3'),
    ];
    printTable(
      '50,000 VPPs from a table on Slurm, a core a node',
      ['A round on one node, s', 'On two, s', 'Ratio'],
      [[...rounds, rounds[0] / rounds[1]].map(shown)],
    );
  } finally {
    for (const cleanUp of cleanUps) await cleanUp();
  }
}
