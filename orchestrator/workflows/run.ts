import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { headOf, namesIn } from '../../agents/common/files.js';
import type { Sheet } from '../../agents/dso/forms/sheet/schema.js';
import type { Detail, Game } from '../../agents/dso/game.js';
import { JOURNAL_FILE, readJournal, readOwnJournal } from '../../agents/dso/journal.js';
import { FinalError, listSome } from '../../protocol/errors.js';
import { LIMITS } from '../../protocol/limits.js';
import { type BoundOptions, computeBound } from '../analysis/bound/bound.js';
import { boundFileOf } from '../analysis/bound/file.js';
import { inputsOf } from '../input/scenario/inputs.js';
import { type LoadOptions, parseScenario } from '../input/scenario/load.js';
import type { Overrides } from '../input/scenario/overrides.js';
import { type DateRange, datesOf } from '../input/scenario/period.js';
import type { Scenario } from '../input/scenario/schema.js';
import { BOUND_FILE } from '../results/folder.js';
import type { EvaluatedPeriod, Period } from '../results/period.js';
import type { GameResult } from '../results/result.js';
import { playOnSwarm, type SwarmOptions } from '../swarm/local-swarm.js';
import type { Plan } from '../swarm/plan.js';
import { poolCountIn, poolsFor } from '../swarm/pools.js';
import { rebuildPrivateFiles } from '../swarm/rebuild.js';
import { PRIVATE_FOLDER } from '../swarm/record.js';
import { type Roles, splitIntoRoles } from '../swarm/roles.js';
import { type Claim, withFolder } from './folder/claim.js';
import { castOf } from './folder/parties.js';
import type { Folder } from './folder/record.js';
import { datesIn, loadPlan, withSheet } from './plan.js';
import { resultFilesOf, writeFinishedDays, writePeriod, writeResults } from './write.js';

export interface RunOptions extends SwarmOptions {
  /** The folder for the journal, the private files and the results. */
  out: string;
  /** Continues the run that `out` holds. */
  resume?: boolean;
  /** Replaces the run that `out` holds. */
  force?: boolean;
  /** How much of each VPP the journal and the results hold. By default `summary` beyond 1,000 VPPs, and `totals` beyond 100,000. */
  detail?: Detail;
}

/** A resumed run in a private mode keeps the limits that were agreed, and any rounded normal noise that it began with. */
function savedTerms(
  { days, isBacktest }: Plan,
  { out, resume }: RunOptions,
): Pick<Plan, 'noise' | 'envelopes'> {
  const [first] = days;
  if (!resume || first.privacy.mode === 'open') return {};
  function savedGame({ date }: Scenario): Game | undefined {
    const file = join(out, (isBacktest && date) || '', JOURNAL_FILE);
    return headOf(file, 0) ? readJournal(file, () => false).exchanges.at(0)?.game : undefined;
  }
  const privacy = first.privacy.mode === 'noisy' ? savedGame(first)?.privacy : undefined;
  return {
    noise: privacy?.mode === 'noisy' && !privacy.noise.isDiscrete ? privacy.noise : undefined,
    envelopes: days.map((day) => day.network && savedGame(day)?.envelope),
  };
}

/** A resumed run keeps the pools that its private files belong to, or goes on without if it began so. */
function poolsOf(plan: Plan, { out, resume, hosts, onNotice }: RunOptions): number {
  const fresh = poolsFor(plan, hosts ?? availableParallelism());
  if (!resume) return fresh;
  const [{ date, vpps }] = plan.days;
  const isBegun = headOf(join(out, (plan.isBacktest && date) || '', JOURNAL_FILE), 1)?.length === 1;
  const saved = namesIn(out, PRIVATE_FOLDER).map(poolCountIn).find(Boolean);
  if (!saved) return isBegun && vpps.length <= LIMITS.singleVpps ? 0 : fresh;
  if (!isBegun && fresh === 0) return 0;
  if (hosts && hosts !== saved) onNotice?.(`the run goes on with the ${saved} hosts that it began with`);
  return saved;
}

/** What a DSO's days need of a folder, with or without the other parties. */
export function claimFor(roles: Pick<Roles, 'dso'>, out: string): Claim {
  const { days } = roles.dso;
  return {
    kind: 'run',
    cast: castOf(roles),
    results: resultFilesOf(days),
    checkResumable() {
      for (const { fingerprint, folder = '' } of days) {
        const file = join(out, folder, JOURNAL_FILE);
        if (headOf(file, 0)) readOwnJournal(file, fingerprint);
      }
    },
  };
}

/** Plays a plan on a local swarm, which leaves its journal and private files in the folder, and then does `conclude` there. */
export async function runPlan<T>(
  plan: Plan,
  options: RunOptions & Pick<Claim, 'inputs'>,
  conclude: (folder: Folder) => T | Promise<T>,
): Promise<T> {
  const { out, resume, force, inputs = [], onNotice } = options;
  const asked = { ...plan, detail: options.detail };
  const roles = splitIntoRoles({ ...asked, pools: poolsOf(asked, options), ...savedTerms(plan, options) });
  const claim = { ...claimFor(roles, out), inputs: [...inputsOf(plan.days), ...inputs], resume, force };
  return withFolder(out, claim, async (folder) => {
    const rebuilt = await rebuildPrivateFiles(roles, out);
    if (rebuilt.length > 0) onNotice?.(`rebuilt what the private files of ${listSome(rebuilt)} had lost`);
    await playOnSwarm(roles, out, options).catch((error: unknown) => {
      const kept =
        error instanceof FinalError ? writeFinishedDays(folder, datesIn(plan), options.detail) : [];
      if (kept.length > 0)
        onNotice?.(`the finished days, up to ${kept.at(-1)}, have their results in ${out}`);
      throw error;
    });
    return conclude(folder);
  });
}

/**
 * Plays the game as `stackelgrid run` does: as processes on a real broker, leaving a run's folder.
 * @example const result = await runSwarm(scenario, { out: 'runs/town', hosts: 2 });
 */
export async function runSwarm(scenario: Scenario, options: RunOptions): Promise<GameResult> {
  const plan = { days: [await parseScenario(scenario)] };
  // The plan names no tariff to evaluate, so its result is a game's.
  return runPlan(plan, options, (folder) => writeResults(folder, '', options.detail).result as GameResult);
}

/**
 * Plays a period on one swarm, and adds its days up. Each day is a game of its own, unless one sheet stands for all or states carry over.
 * @example const { totals } = await runBacktest('town.yaml', { from: '2024-05-01', to: '2024-05-31', out: 'runs/may' });
 */
export async function runBacktest(
  file: string,
  options: RunOptions & DateRange & Overrides & Pick<LoadOptions, 'set'> & Pick<Plan, 'searchTo'>,
): Promise<Period> {
  const dates = datesOf(options);
  return runPlan(
    await loadPlan(file, options),
    options,
    (folder) => writePeriod(folder, dates, options.detail) as Period,
  );
}

/**
 * Plays a sheet and the scenario's baseline on each day of a period, as `stackelgrid evaluate --sheet` does.
 * @example const { totals } = await evaluateSheet('town.yaml', { fee: 30 }, { from: '2024-05-01', to: '2024-05-31', out: 'runs/fee' });
 */
export async function evaluateSheet(
  file: string,
  sheet: Sheet,
  options: RunOptions & DateRange & Pick<LoadOptions, 'set'>,
): Promise<EvaluatedPeriod> {
  const dates = datesOf(options);
  const plan = withSheet(await loadPlan(file, options), sheet, 'sheet');
  return runPlan(plan, options, (folder) => writePeriod(folder, dates, options.detail) as EvaluatedPeriod);
}

/** Adds the bound to a finished run, whose results are written first so that they outlast an interruption. */
export async function addBound(scenario: Scenario, folder: Folder, options: BoundOptions): Promise<void> {
  const { result } = writeResults(folder);
  const start = 'optimized' in result ? result.optimized : undefined;
  folder.write(BOUND_FILE, boundFileOf(folder.path, await computeBound(scenario, { ...options, start })));
}
