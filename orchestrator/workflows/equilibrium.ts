import { objectiveOf } from '../../agents/dso/objectives/list.js';
import { InputError } from '../../protocol/errors.js';
import { readRunList } from '../analysis/equilibrium/file.js';
import type { Equilibrium, RunList, Shading } from '../analysis/equilibrium/record.js';
import { notesOfRuns, type PlayedPoint, rowsOfRuns } from '../analysis/equilibrium/runs.js';
import { largestTraders, playShading } from '../analysis/equilibrium/shading.js';
import { equilibriumTables } from '../analysis/equilibrium/tables.js';
import { warningsFor } from '../input/scenario/feasibility.js';
import { inputsOf } from '../input/scenario/inputs.js';
import { equilibriumPage } from '../report/equilibrium/page.js';
import { renderPage } from '../report/html.js';
import { EQUILIBRIUM_FILE, REPORT_FILE, RUN_LIST_FILE } from '../results/folder.js';
import { findNatsServer } from '../swarm/broker-binary.js';
import { planEquilibrium, planOfRun } from './equilibrium-plan.js';
import { type EquilibriumOptions, openRuns } from './equilibrium-runs.js';
import { type Claim, withFolder } from './folder/claim.js';
import { makeFreshFolder } from './folder/fresh.js';
import type { Folder } from './folder/record.js';
import { checkCount, folderOf } from './points.js';
import { describeTables, filesBeside, writeTable } from './tables.js';

export function writeEquilibrium(folder: Folder, equilibrium: Equilibrium): void {
  const tables = equilibriumTables(equilibrium).map((table) => writeTable(folder, table));
  describeTables(folder, equilibrium, tables);
  folder.write(REPORT_FILE, renderPage(equilibriumPage(equilibrium)));
}

/**
 * Lets VPPs take their best markups in turn, each judged by runs as `stackelgrid run` would play them. If the scenario has
 * a `walkAway`, the game is also played without it.
 * @example const { equilibrium } = await runEquilibrium('town.yaml', { markups: [0, 0.1, 0.2], seeds: 3 });
 */
export async function runEquilibrium(
  file: string,
  options: EquilibriumOptions,
): Promise<{ equilibrium: Equilibrium; out: string }> {
  const { from, to, resume, force, onNotice } = options;
  checkCount('jobs', options.jobs);
  const planned = await planEquilibrium(file, options);
  const { plan, choices, seeds, notes } = planned;
  const [{ name: scenario, currency, dso, vpps }] = plan.days;
  for (const warning of [...warningsFor(plan.days), ...notes]) onNotice?.(warning);
  const natsServer = options.broker ? undefined : await findNatsServer(options.natsServer, onNotice);
  const out = options.out ?? makeFreshFolder(`${scenario}-equilibrium`);
  const origin = folderOf(planOfRun(plan, { markups: {}, seed: seeds[0] }));
  const list: RunList = { version: 1, scenario, origin, points: [] };
  const claim: Claim = {
    kind: 'equilibrium',
    results: [EQUILIBRIUM_FILE, RUN_LIST_FILE, ...filesBeside(['equilibrium', 'runs'])],
    runs: [origin],
    inputs: inputsOf(plan.days),
    resume,
    force,
    checkResumable() {
      const earlier = readRunList(out) ?? list;
      if (earlier.origin !== origin)
        throw new InputError(
          `${out} holds the equilibrium of another game. Only --markups, --players, --seeds and dso.walkAway may change; resume with the same scenario and settings, or use another folder`,
        );
      list.points = earlier.points.filter(({ played }) => played);
    },
  };
  return withFolder(out, claim, async (folder) => {
    const { runsUnder, used } = openRuns(folder, list, planned, { ...options, out, natsServer });
    const ids = vpps.map(({ id }) => id);
    const kept = list.points.length > 0 ? `, which holds ${list.points.length} finished runs` : '';
    onNotice?.(`playing into ${out}${kept}. How many runs it takes depends on who gains`);
    const [truthful] = await runsUnder([{}]);
    const players = options.players ?? largestTraders(ids, truthful[0].played);
    onNotice?.(`the players, in turn: ${players.join(', ')}`);
    const shown = new Set<PlayedPoint>();

    async function playGame(walkAway?: number): Promise<Shading> {
      const game = await playShading({ ids, players, choices }, async (markups) =>
        (await runsUnder(markups, walkAway)).map((runs) => runs.map(({ played }) => played)),
      );
      for (const point of (await runsUnder([{}, game.markups], walkAway)).flat()) shown.add(point);
      return { walkAway, ...game };
    }
    const plain = await playGame();
    const announced = dso.walkAway === undefined ? undefined : await playGame(dso.walkAway);
    const equilibrium: Equilibrium = {
      version: 1,
      scenario,
      currency,
      period: from && `from ${from} to ${to}`,
      objective: objectiveOf(dso),
      seeds,
      choices,
      ...(announced ?? plain),
      withoutWalkAway: announced && plain,
      notes: [...notes, ...notesOfRuns([...shown])],
      runs: rowsOfRuns([...used], ids, players),
    };
    folder.write(EQUILIBRIUM_FILE, JSON.stringify(equilibrium) + '\n');
    writeEquilibrium(folder, equilibrium);
    return { equilibrium, out };
  });
}
