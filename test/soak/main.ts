// `npm run soak -- [--faults N] [--seed N]`: kills and partitions parties until N faults have struck live runs.
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { randomStream } from '../../agents/common/random.js';
import { seedNumber, wholeNumber } from '../../orchestrator/cli/options.js';
import { journalLength, newFolder, succeed, writeTemporary } from '../support/cli.js';
import { deploy } from '../support/deployment.js';
import { smallScenario } from '../support/scenarios.js';
import { drawFaults, inflict } from './faults.js';
import { startSwarm } from './swarm.js';

const FAULTS_PER_RUN = 14;
const RUNS_AT_ONCE = 2;
const POOLED = ['id,load.times', ...Array.from({ length: 400 }, (_, k) => `home${k},${0.5 + k / 1000}`)].join(
  '\n',
);
const GAMES = [
  { mode: 'open', coupling: 'incentive' },
  { mode: 'secure-sum', coupling: 'joint' },
  { mode: 'noisy', coupling: 'joint' },
  { mode: 'secure-sum', coupling: 'incentive' },
  { mode: 'open', coupling: 'joint' },
  ...['open', 'secure-sum', 'noisy'].map((mode) => ({ mode, coupling: 'joint', isPooled: true })),
];

function copyOf(deployment) {
  const folder = newFolder();
  cpSync(deployment, folder, { recursive: true });
  return folder;
}

/** The merged folder's journal, result, tables, report and private files, by path. */
async function mergedFiles(folder) {
  const out = join(folder, 'merged');
  await succeed('report', join(folder, 'dso', 'out'), '--private', folder, '--out', out);
  const paths = readdirSync(out, { recursive: true }).filter((path) => statSync(join(out, path)).isFile());
  return new Map(paths.map((path) => [path, readFileSync(join(out, path), 'utf8')]));
}

/** All runs of a game are copies of one deployment, so they share its keys and its secret noise. */
async function prepare({ mode, coupling, isPooled }) {
  const scenario = smallScenario({ coupling });
  // Enough for a fault to strike while a pool is adding up.
  if (isPooled)
    scenario.fleets = [
      {
        file: writeTemporary(POOLED, 'homes.csv'),
        template: { ...scenario.vpps[0], id: undefined, dataCenter: undefined },
      },
    ];
  const deployment = await deploy(
    scenario,
    '--hosts',
    2,
    '--privacy',
    mode,
    ...(isPooled ? ['--detail', 'totals'] : []),
  );
  const folder = copyOf(deployment);
  await (
    await startSwarm(folder)
  ).ended;
  const expected = await mergedFiles(folder);
  const kinds = expected
    .get('rounds.jsonl')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line).kind);
  return { deployment, expected, kinds };
}

async function playDisturbed(folder, { expected, kinds }, random) {
  const swarm = await startSwarm(folder);
  const openExchange = () => {
    const line = journalLength(join(folder, 'dso', 'out'));
    return { line, kind: kinds[line] };
  };
  const faults = drawFaults(FAULTS_PER_RUN, kinds, random);
  const [struck] = await Promise.all([inflict(faults, swarm, openExchange), swarm.ended]);
  const found = await mergedFiles(folder);
  const differing = [...new Set([...expected.keys(), ...found.keys()])].filter(
    (path) => expected.get(path) !== found.get(path),
  );
  if (differing.length > 0) throw new Error(`not the bytes of an undisturbed run: ${differing.join(', ')}`);
  return struck;
}

function printCounts(struck, rows, columns) {
  const table = {};
  for (const fault of struck) {
    const row = (table[fault[rows]] ??= { all: 0 });
    for (const column of ['all', fault[columns]]) row[column] = (row[column] ?? 0) + 1;
  }
  console.table(table);
}

const { faults, seed } = new Command('npm run soak --')
  .option('--faults <n>', 'how many faults must strike', wholeNumber(1, 1_000_000), 200)
  .option('--seed <n>', 'picks the faults', seedNumber, 1)
  .parse()
  .opts();
const startedAt = performance.now();
const [prepared, struck, failures] = [[], [], []];
let [runs, underWay] = [0, 0];

async function playRuns() {
  while (struck.length + underWay * FAULTS_PER_RUN < faults && failures.length === 0) {
    const run = ++runs;
    underWay++;
    const index = (run - 1) % GAMES.length;
    const { mode, coupling, isPooled } = GAMES[index];
    const game = await (prepared[index] ??= prepare(GAMES[index]));
    const [name, folder] = [
      `run ${run} (${mode}, ${coupling}${isPooled ? ', in pools' : ''})`,
      copyOf(game.deployment),
    ];
    try {
      const own = await playDisturbed(folder, game, randomStream('soak', seed, run));
      struck.push(...own.map((fault) => ({ ...fault, mode })));
      console.error(`${name}: the same bytes after ${own.length} faults`);
    } catch (error) {
      const kept = mkdtempSync(join(tmpdir(), 'stackelgrid-soak-'));
      cpSync(folder, kept, { recursive: true });
      failures.push(`${name} of seed ${seed} FAILED, and is kept in ${kept}: ${error.message}`);
    }
    rmSync(folder, { recursive: true });
    underWay--;
  }
}

await Promise.all(Array.from({ length: RUNS_AT_ONCE }, playRuns));
printCounts(struck, 'party', 'kind');
printCounts(struck, 'exchange', 'mode');
const seconds = Math.round((performance.now() - startedAt) / 1000);
console.log(
  `Seed ${seed}: ${struck.length} faults struck ${runs - failures.length} runs that ended in the bytes of an undisturbed one, in ${seconds} s.`,
);
for (const failure of failures) console.log(failure);
process.exit(failures.length > 0 ? 1 : 0);
