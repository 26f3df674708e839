import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { runDso } from '../../agents/dso/agent.js';
import type { DsoConfig } from '../../agents/dso/config.js';
import { JOURNAL_FILE } from '../../agents/dso/journal.js';
import { FinalError, InputError, RunError } from '../../protocol/errors.js';
import type { Broker } from '../../protocol/link.js';
import { checkBoundable } from '../analysis/bound/bound.js';
import { readDocument } from '../input/files/document.js';
import { refuseFaults } from '../input/files/explain.js';
import { warningsFor } from '../input/scenario/feasibility.js';
import { PAPER_CASE } from '../input/scenario/load.js';
import { loadTariff } from '../input/scenario/tariff.js';
import { smallFleetWarnings, UNPROVEN_EXCESS } from '../results/notes.js';
import { parseBrokerUrls } from '../swarm/broker.js';
import { carriesOver, type Plan, planFaults, provesExcess } from '../swarm/plan.js';
import { withFolder } from '../workflows/folder/claim.js';
import { makeFreshFolder, resumeAdvice } from '../workflows/folder/fresh.js';
import type { Folder } from '../workflows/folder/record.js';
import { datesIn, loadPlan, type PlanOptions, withSheet } from '../workflows/plan.js';
import { addBound, claimFor, runPlan } from '../workflows/run.js';
import { withTimeLimit } from './bound.js';
import { interruptibly } from './interruption.js';
import type { SwarmFlags } from './options.js';
import type { OutputFlags } from './output.js';
import { createProgressDisplay } from './progress.js';
import { concludeRun } from './report.js';

export interface RunFlags extends PlanOptions, SwarmFlags, OutputFlags {
  resume?: boolean;
}

/** The broker that the flags name, once they are checked against each other. */
export function brokerOf(flags: RunFlags): Broker | undefined {
  if (flags.resume && flags.force)
    throw new InputError('--resume continues a run and --force replaces it; choose one');
  if (flags.resume && !flags.out)
    throw new InputError('--resume needs --out, the folder of the run to continue');
  if (flags.natsCa && !flags.nats) throw new InputError('--nats-ca needs --nats, the broker that it is for');
  return flags.nats === undefined
    ? undefined
    : parseBrokerUrls(flags.nats, flags.natsCa && resolve(flags.natsCa));
}

async function addBoundTo(folder: Folder, { days }: Plan, flags: RunFlags): Promise<void> {
  try {
    await withTimeLimit(flags.boundSeconds, (limit) => addBound(days[0], folder, limit));
  } catch (error) {
    if (error instanceof RunError)
      error.message += `\nThe run's results are in ${folder.path}. To add the bound, ${resumeAdvice(folder.path, flags)}`;
    throw error;
  }
}

/** Plays a plan with progress on stderr, and prints its results. `inputs` are the files read besides the scenario's. */
async function play(plan: Plan, flags: RunFlags, inputs: string[] = []): Promise<void> {
  const broker = brokerOf(flags);
  refuseFaults(plan.days[0].name, [...planFaults(plan)]);
  const out = flags.out ?? makeFreshFolder(plan.days[0].name);
  const display = createProgressDisplay(datesIn(plan));
  smallFleetWarnings(plan.days[0].privacy.mode, plan.days[0].vpps.length).forEach(display.notice);
  if (!plan.evaluate && plan.days[0].dso.objective === 'cooperative' && !provesExcess(plan))
    display.notice(UNPROVEN_EXCESS);
  if (plan.days[0].carryOver && !carriesOver(plan))
    display.notice('warning: carryOver has no effect on a single day. Use --from and --to');
  warningsFor(plan.days).forEach(display.notice);
  const { name, vpps } = plan.days[0];
  display.notice(
    `playing ${name} into ${out}: starting the DSO and ${vpps.length} VPP${vpps.length > 1 ? 's' : ''}`,
  );
  let isPlayed = false;
  async function conclude(folder: Folder): Promise<void> {
    isPlayed = true;
    display.stop();
    if (flags.bound) await addBoundTo(folder, plan, flags);
    concludeRun(folder, datesIn(plan), flags);
  }
  const options = { ...flags, out, broker, inputs, onProgress: display.show, onNotice: display.notice };
  try {
    await interruptibly((signal) => runPlan(plan, { ...options, signal }, conclude));
  } catch (error) {
    const isResumable = !isPlayed && (plan.isBacktest || existsSync(join(out, JOURNAL_FILE)));
    if (error instanceof RunError && !(error instanceof FinalError) && isResumable)
      error.message += `\nTo continue, ${resumeAdvice(out, flags)}`;
    throw error;
  } finally {
    display.stop();
  }
}

export async function runCommand(file: string | undefined, flags: RunFlags): Promise<void> {
  const plan = await loadPlan(file ?? PAPER_CASE, flags);
  if (flags.bound) checkBoundable(plan.days[0]);
  await play(plan, flags);
}

export async function evaluateCommand(
  file: string,
  flags: RunFlags & { tariff?: string; sheet?: string },
): Promise<void> {
  const { tariff, sheet } = flags;
  const given = tariff ?? sheet;
  if (given === undefined || (tariff && sheet))
    throw new InputError('evaluate needs either --tariff FILE or --sheet FILE');
  if (tariff && (flags.from ?? flags.to))
    throw new InputError("--tariff holds one day's prices, and cannot go with --from and --to. Use --sheet");
  const plan = await loadPlan(file, flags);
  await play(
    sheet
      ? withSheet(plan, readDocument(sheet), sheet)
      : { ...plan, evaluate: loadTariff(given, plan.days[0]) },
    flags,
    [given],
  );
}

/** A DSO that runs on its own takes its folder and writes its results, as `run` does for a whole swarm. */
export function playAsDso(config: DsoConfig, isReported: boolean): Promise<void> {
  const { output, days } = config;
  const dates = days.flatMap(({ folder }) => folder ?? []);
  return withFolder(output, { ...claimFor({ dso: config }, output), resume: true }, async (folder) => {
    const display = createProgressDisplay(dates);
    await runDso(config, display.show).finally(display.stop);
    if (isReported) concludeRun(folder, dates);
  });
}
