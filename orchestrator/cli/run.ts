import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { JOURNAL_FILE } from '../../agents/dso/journal.js';
import { FinalError, InputError, RunError } from '../../protocol/errors.js';
import type { Broker } from '../../protocol/link.js';
import { checkBoundable } from '../analysis/bound/bound.js';
import { warningsFor } from '../input/scenario/feasibility.js';
import { type LoadOptions, loadScenario, PAPER_CASE } from '../input/scenario/load.js';
import { hostsDataCenter } from '../input/scenario/schema.js';
import { loadTariff } from '../input/scenario/tariff.js';
import { smallFleetWarnings, UNPROVEN_EXCESS } from '../results/notes.js';
import { parseBrokerUrls } from '../swarm/broker.js';
import type { Plan } from '../swarm/roles.js';
import { makeFreshFolder, resumeAdvice } from '../workflows/folder.js';
import { datesIn, loadPlan, type PlanOptions } from '../workflows/plan.js';
import { addBound, runPlan } from '../workflows/run.js';
import { withTimeLimit } from './bound.js';
import { interruptibly } from './interruption.js';
import type { SwarmFlags } from './options.js';
import { createProgressDisplay } from './progress.js';
import { concludeRun } from './report.js';

export interface RunFlags extends PlanOptions, SwarmFlags {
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

/** Plays a plan with progress on stderr, and returns the folder that holds its files. */
async function play(plan: Plan, flags: RunFlags): Promise<string> {
  const broker = brokerOf(flags);
  const out = flags.out ?? makeFreshFolder(plan.days[0].name);
  const display = createProgressDisplay();
  smallFleetWarnings(plan.days[0].privacy.mode, plan.days[0].vpps.length).forEach(display.notice);
  if (!plan.evaluate && plan.days[0].dso.objective === 'cooperative' && hostsDataCenter(plan.days[0]))
    display.notice(UNPROVEN_EXCESS);
  warningsFor(plan.days).forEach(display.notice);
  const { name, vpps } = plan.days[0];
  display.notice(
    `playing ${name} into ${out}: starting the DSO and ${vpps.length} VPP${vpps.length > 1 ? 's' : ''}`,
  );
  try {
    await interruptibly((signal) =>
      runPlan(plan, { ...flags, out, broker, signal, onProgress: display.show, onNotice: display.notice }),
    );
    return out;
  } catch (error) {
    const isResumable = !plan.evaluate && (plan.isBacktest || existsSync(join(out, JOURNAL_FILE)));
    if (error instanceof RunError && !(error instanceof FinalError) && isResumable)
      error.message += `\nTo continue, ${resumeAdvice(out, flags)}`;
    throw error;
  } finally {
    display.stop();
  }
}

export async function runCommand(file: string | undefined, flags: RunFlags): Promise<void> {
  const plan = await loadPlan(file ?? PAPER_CASE, flags);
  const [scenario] = plan.days;
  if (flags.bound) checkBoundable(scenario);
  const out = await play(plan, flags);
  try {
    if (flags.bound) await withTimeLimit(flags.boundSeconds, (limit) => addBound(scenario, out, limit));
  } catch (error) {
    if (error instanceof RunError)
      error.message += `\nThe run's results are in ${out}. To add the bound, ${resumeAdvice(out, flags)}`;
    throw error;
  }
  concludeRun(out, datesIn(plan), flags.detail);
}

export async function evaluateCommand(
  file: string,
  flags: SwarmFlags & LoadOptions & { tariff: string },
): Promise<void> {
  const scenario = await loadScenario(file, flags);
  concludeRun(await play({ days: [scenario], evaluate: loadTariff(flags.tariff, scenario) }, flags));
}
