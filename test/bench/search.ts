import { join } from 'node:path';
import { median } from 'simple-statistics';
import { METHODS } from '../../agents/dso/search/methods.js';
import { generateScenario } from '../../orchestrator/input/scenario/generate.js';
import { loadScenario, parseScenario } from '../../orchestrator/input/scenario/load.js';
import { buildGameResult } from '../../orchestrator/results/result.js';
import { playInProcess } from '../../orchestrator/swarm/in-process.js';
import { newFolder, readJson, ROOT, startProgram } from '../support/cli.js';
import { plainSwarm, randomSearch } from './rivals.js';
import { printTable, timed } from './table.js';

const MARKS = [30, 100, 300];
const SEEDS = [1, 2, 3, 4, 5];
const SEARCHES = {
  '`curves`': METHODS.curves,
  '`paper`': METHODS.paper,
  'particle swarm': plainSwarm,
  random: randomSearch,
};

async function historyOf(scenario, search, seed) {
  const settings = {
    seed,
    dso: { ...scenario.dso, rounds: 300 },
    uncertainty: { ...scenario.uncertainty, samples: 1 },
  };
  return buildGameResult(await playInProcess({ ...scenario, ...settings }, { search })).history;
}

export async function benchSearch(reference = join(ROOT, 'test')) {
  const rows = [];
  for (const [name, { optimum }] of Object.entries(readJson(reference, 'cases', 'expected.json'))) {
    if (!optimum) continue;
    const scenario = await loadScenario(join(reference, 'cases', `${name}.json`));
    for (const [label, search] of Object.entries(SEARCHES)) {
      const histories = [];
      for (const seed of SEEDS) histories.push(await historyOf(scenario, search, seed));
      const shares = (mark) =>
        histories.map(
          (history) =>
            (100 * (Math.max(...history.slice(0, mark)) - optimum.baseline)) /
            (optimum.bestKnown - optimum.baseline),
        );
      const medians = MARKS.map((mark) => `${Math.max(0, median(shares(mark))).toFixed(1)}%`);
      rows.push([name, label, ...medians, `${Math.max(0, Math.min(...shares(300))).toFixed(1)}%`]);
    }
  }
  printTable(
    'Share of the attainable gain',
    ['Case', 'Method', ...MARKS.map((mark) => `Round ${mark}`), 'Worst seed at 300'],
    rows,
  );
}

/** The time of `tell` and `ask` in the last rounds, which is all that the DSO computes. */
export async function benchSearchTime() {
  const rows = [];
  for (const stepMinutes of [60, 15]) {
    const milliseconds = [];
    const search = (context) => {
      const inner = METHODS.curves(context);
      let started;
      return {
        tell: (observation) => ((started = performance.now()), inner.tell(observation)),
        ask: () => [inner.ask(), milliseconds.push(performance.now() - started)][0],
      };
    };
    const { length } = await historyOf(
      await parseScenario(generateScenario({ vpps: 4, seed: 6, stepMinutes })),
      search,
      1,
    );
    const last = milliseconds.slice(-20);
    rows.push([1440 / stepMinutes, length, median(last).toFixed(0), Math.max(...last).toFixed(0)]);
  }
  printTable(
    "The DSO's own time, over the last 20 rounds",
    ['Steps', 'Rounds', 'Median, ms', 'Most, ms'],
    rows,
  );
}

export async function benchStart() {
  const { value, milliseconds } = await timed(
    () => startProgram('npm', ['start', '--', '--out', newFolder()], { cwd: ROOT }).ended,
  );
  if (value.code !== 0) throw new Error(value.stderr);
  printTable('`npm start`, once built', ['Seconds'], [[(milliseconds / 1000).toFixed(1)]]);
}
