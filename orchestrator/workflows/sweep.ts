import { InputError } from '../../protocol/errors.js';
import {
  labelOf,
  type Played,
  playedOf,
  type Sweep,
  type SweepPoint,
  sweepTable,
} from '../analysis/sweep.js';
import { readSweep } from '../analysis/sweep-file.js';
import { renderPage } from '../report/html.js';
import { sweepPage } from '../report/sweep.js';
import { REPORT_FILE, SWEEP_FILE } from '../results/folder.js';
import { type Period, periodOfDay } from '../results/period.js';
import { findNatsServer } from '../swarm/broker-binary.js';
import type { Plan } from '../swarm/plan.js';
import { type Claim, withFolder } from './folder/claim.js';
import { makeFreshFolder } from './folder/fresh.js';
import type { Folder } from './folder/record.js';
import { datesIn } from './plan.js';
import { checkCount, jobsFor, playPoints, type PointOptions } from './points.js';
import { addBound, type RunOptions, runPlan } from './run.js';
import { checkSweep, type SweepGrid } from './sweep-points.js';
import { describeTables, filesBeside, writeTable } from './tables.js';
import { writePeriod, writeResults } from './write.js';

export interface SweepOptions extends SweepGrid, PointOptions {
  /** Hears of each run as it ends, with a result or an error. */
  onPoint?(point: SweepPoint, sweep: Sweep): void;
}

export function writeSweep(folder: Folder, sweep: Sweep): void {
  folder.write(SWEEP_FILE, JSON.stringify(sweep) + '\n');
  describeTables(folder, sweep, [writeTable(folder, sweepTable(sweep))]);
  folder.write(REPORT_FILE, renderPage(sweepPage(sweep)));
}

/** A sweep may grow by values and seeds, but must not drop a row that the folder holds. */
function takeOver(out: string, { points, detail }: Sweep, needsBound?: boolean): void {
  const byFolder = new Map(points.map((point) => [point.folder, point]));
  const { paths = [], points: earlier = [], detail: earlierDetail } = readSweep(out) ?? {};
  for (const { played, ...old } of earlier) {
    const point = byFolder.get(old.folder);
    if (!point && played)
      throw new InputError(
        `${out} holds another sweep, with a run that this one lacks (${labelOf(paths, old)}). Resume with the same scenario and settings, or use another folder`,
      );
    const lacksMore = detail !== earlierDetail || (needsBound && played?.bestKnown === undefined);
    if (point && !lacksMore) point.played = played;
  }
}

function playPoint(plan: Plan, options: RunOptions & SweepGrid): Promise<Played> {
  const { detail, signal } = options;
  const paths = Object.keys(options.vary ?? {});
  return runPlan(plan, options, async (folder) => {
    // The plan names no tariff to evaluate, so its results are a game's.
    if (plan.isBacktest)
      return playedOf(writePeriod(folder, datesIn(plan), detail) as Period, undefined, paths);
    if (options.bound) await addBound(plan.days[0], folder, { seconds: options.boundSeconds, signal });
    const { result, bound } = writeResults(folder, '', detail);
    return playedOf(periodOfDay(result) as Period, bound, paths);
  });
}

/**
 * Plays every combination of the varied settings as `stackelgrid run` would, and gathers their figures. A run that fails
 * has an `error`, and the others go on.
 * @example const { sweep } = await runSweep('town.yaml', { vary: { 'vpps.farm.storage.capacity': [2, 4] }, seeds: 3 });
 */
export async function runSweep(file: string, options: SweepOptions): Promise<{ sweep: Sweep; out: string }> {
  const { onNotice } = options;
  checkCount('jobs', options.jobs);
  const { sweep, warnings, inputs, planOf } = await checkSweep(file, options);
  for (const warning of warnings) onNotice?.(warning);
  const natsServer = options.broker ? undefined : await findNatsServer(options.natsServer, onNotice);
  const out = options.out ?? makeFreshFolder(`${sweep.scenario}-sweep`);
  const claim: Claim = {
    kind: 'sweep',
    results: [SWEEP_FILE, ...filesBeside(['sweep'])],
    runs: sweep.points.map(({ folder }) => folder),
    inputs,
    resume: options.resume,
    force: options.force,
    checkResumable: () => takeOver(out, sweep, options.bound),
  };
  return withFolder(out, claim, async (folder) => {
    writeSweep(folder, sweep);
    const queue = sweep.points.filter(({ played }) => !played);
    const atOnce = jobsFor(queue.length, options);
    onNotice?.(`playing ${queue.length} of ${sweep.points.length} runs into ${out}, ${atOnce} at a time`);
    await playPoints(
      queue,
      { ...options, out, natsServer },
      {
        play: async (point, own) => playPoint(await planOf(point), { ...options, ...own }),
        save: () => writeSweep(folder, sweep),
        onEnd: (point) => options.onPoint?.(point, sweep),
      },
    );
    return { sweep, out };
  });
}
