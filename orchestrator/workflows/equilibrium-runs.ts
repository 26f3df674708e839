import { RunError } from '../../protocol/errors.js';
import {
  type EquilibriumPoint,
  labelOfRun,
  type Payoffs,
  type RunList,
} from '../analysis/equilibrium/record.js';
import type { PlayedPoint } from '../analysis/equilibrium/runs.js';
import { type Markups, payoffsOf } from '../analysis/equilibrium/shading.js';
import { RUN_LIST_FILE } from '../results/folder.js';
import { readRunRecord } from '../results/record.js';
import { buildResult } from '../results/result.js';
import type { Plan } from '../swarm/plan.js';
import { type EquilibriumPlan, type EquilibriumRules, planOfRun } from './equilibrium-plan.js';
import { resumeAdvice } from './folder/fresh.js';
import type { Folder } from './folder/record.js';
import { datesIn } from './plan.js';
import { folderOf, playPoints, type PointOptions } from './points.js';
import { type RunOptions, runPlan } from './run.js';

export interface EquilibriumOptions extends EquilibriumRules, PointOptions {
  /** Hears of each run as it ends, with a result or an error, and of how many have a result. */
  onPoint?(point: EquilibriumPoint, played: number): void;
}

/** A run leaves only its journal and private files, from which `report` writes its results when they are wanted. */
function playPoint(plan: Plan, options: RunOptions): Promise<Payoffs> {
  return runPlan(plan, options, ({ path }) =>
    payoffsOf(plan.isBacktest ? datesIn(plan) : [''], (day) => buildResult(readRunRecord(path, day))),
  );
}

/** Gives the runs under some markups, by seed, and plays those that the list lacks. `used` gathers all that were asked for. */
export function openRuns(
  folder: Folder,
  list: RunList,
  { plan, seeds }: EquilibriumPlan,
  options: EquilibriumOptions & { out: string },
): { runsUnder(markups: Markups[], walkAway?: number): Promise<PlayedPoint[][]>; used: Set<PlayedPoint> } {
  const byFolder = new Map(list.points.map((point) => [point.folder, point]));
  const used = new Set<PlayedPoint>();
  function save(): void {
    list.points = [...byFolder.values()];
    folder.write(RUN_LIST_FILE, JSON.stringify(list) + '\n');
  }

  function pointOf(markups: Markups, walkAway: number | undefined, seed: number): EquilibriumPoint {
    const own = folderOf(planOfRun(plan, { markups, walkAway, seed }));
    const point = { walkAway, markups, seed, folder: own, played: byFolder.get(own)?.played };
    if (!point.played) byFolder.set(own, point);
    return byFolder.get(own) as EquilibriumPoint;
  }

  async function play(queue: EquilibriumPoint[]): Promise<void> {
    const noted = new Set(folder.entries.flatMap(({ runs = [] }) => runs));
    const runs = queue.map((point) => point.folder).filter((own) => !noted.has(own));
    if (runs.length > 0) folder.note({ runs });
    save();
    await playPoints(queue, options, {
      play: (point, own) => playPoint(planOfRun(plan, point), own),
      save,
      onEnd: (point) => options.onPoint?.(point, list.points.filter(({ played }) => played).length),
    });
    const failed = queue.find(({ error }) => error !== undefined);
    if (failed)
      throw new RunError(
        `no best response can be found without the run "${labelOfRun(failed)}", which failed: ${failed.error}\nTo try it again, ${resumeAdvice(options.out, options)}`,
      );
  }

  async function runsUnder(markups: Markups[], walkAway?: number): Promise<PlayedPoint[][]> {
    const distinct = new Map(markups.map((own) => [JSON.stringify(own), own]));
    const points = new Map(
      [...distinct].map(([key, own]) => [key, seeds.map((seed) => pointOf(own, walkAway, seed))]),
    );
    const queue = [...points.values()].flat().filter(({ played }) => !played);
    if (queue.length > 0) await play(queue);
    const runs = markups.map((own) => points.get(JSON.stringify(own)) as PlayedPoint[]);
    for (const point of runs.flat()) used.add(point);
    return runs;
  }
  return { runsUnder, used };
}
