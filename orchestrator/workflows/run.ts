import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Detail } from '../../agents/dso/game.js';
import { JOURNAL_FILE, readJournal, readOwnJournal } from '../../agents/dso/journal.js';
import type { NoisePlan } from '../../protocol/privacy.js';
import { type BoundOptions, computeBound } from '../analysis/bound/bound.js';
import { saveBound } from '../analysis/bound/file.js';
import { type LoadOptions, parseScenario } from '../input/scenario/load.js';
import type { Overrides } from '../input/scenario/overrides.js';
import { type DateRange, datesOf } from '../input/scenario/period.js';
import type { Scenario } from '../input/scenario/schema.js';
import type { Period } from '../results/period.js';
import type { GameResult } from '../results/result.js';
import { playOnSwarm, type SwarmOptions } from '../swarm/local-swarm.js';
import { type Plan, splitIntoRoles } from '../swarm/roles.js';
import { claimFolder } from './folder.js';
import { loadPlan } from './plan.js';
import { writePeriod, writeResults } from './write.js';

export interface RunOptions extends SwarmOptions {
  /** The folder for the journal, the private files and the results. */
  out: string;
  /** Continues the run that `out` holds. */
  resume?: boolean;
  /** Replaces the run that `out` holds. */
  force?: boolean;
  /** How much of each VPP the journal and the results hold. By default a summary, beyond 1,000 VPPs. */
  detail?: Detail;
}

/** A run that the first release began keeps the noise that it was planned with. */
function savedNoise({ days: [first], isBacktest }: Plan, { out, resume }: RunOptions): NoisePlan | undefined {
  const file = join(out, (isBacktest && first.date) || '', JOURNAL_FILE);
  if (!resume || first.privacy.mode !== 'noisy' || !existsSync(file)) return undefined;
  const { privacy } = readJournal(file, () => false).exchanges.at(0)?.game ?? {};
  return privacy?.mode === 'noisy' && !privacy.noise.isDiscrete ? privacy.noise : undefined;
}

/** Plays a plan on a local swarm, which leaves its journal and private files in the folder. */
export async function runPlan(plan: Plan, options: RunOptions): Promise<void> {
  const roles = splitIntoRoles({ ...plan, detail: options.detail, noise: savedNoise(plan, options) });
  const release = claimFolder(options.out, options);
  try {
    for (const { fingerprint, folder = '' } of roles.dso.days) {
      readOwnJournal(join(options.out, folder, JOURNAL_FILE), fingerprint);
    }
    await playOnSwarm(roles, options.out, options);
  } finally {
    release();
  }
}

/**
 * Plays the game as `stackelgrid run` does: as processes on a real broker, leaving a run's folder.
 * @example const result = await runSwarm(scenario, { out: 'runs/town', hosts: 2 });
 */
export async function runSwarm(scenario: Scenario, options: RunOptions): Promise<GameResult> {
  await runPlan({ days: [await parseScenario(scenario)] }, options);
  // The plan names no tariff to evaluate, so its result is a game's.
  return writeResults(options.out, '', options.detail).result as GameResult;
}

/**
 * Plays each day of a period as a game of its own, all on one swarm, and adds them up.
 * @example const { totals } = await runBacktest('town.yaml', { from: '2024-05-01', to: '2024-05-31', out: 'runs/may' });
 */
export async function runBacktest(
  file: string,
  options: RunOptions & DateRange & Overrides & Pick<LoadOptions, 'set'>,
): Promise<Period> {
  const dates = datesOf(options);
  await runPlan(await loadPlan(file, options), options);
  return writePeriod(options.out, dates, options.detail);
}

/** Adds the bound to a finished run, whose results are written first so that they outlast an interruption. */
export async function addBound(scenario: Scenario, out: string, options: BoundOptions): Promise<void> {
  const { result } = writeResults(out);
  const start = 'optimized' in result ? result.optimized : undefined;
  saveBound(out, await computeBound(scenario, { ...options, start }));
}
