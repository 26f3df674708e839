import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { JOURNAL_FILE } from '../../agents/dso/journal.js';
import { FinalError, InputError, RunError } from '../../protocol/errors.js';
import { checkBoundable } from '../analysis/bound/bound.js';
import { warningsFor } from '../input/scenario/feasibility.js';
import { loadDays, loadScenario, PAPER_CASE } from '../input/scenario/load.js';
import { applyOverrides } from '../input/scenario/overrides.js';
import { hostsDataCenter } from '../input/scenario/schema.js';
import { loadTariff } from '../input/scenario/tariff.js';
import { smallFleetWarnings, UNPROVEN_EXCESS } from '../results/notes.js';
import { parseBrokerUrls } from '../swarm/broker.js';
import type { Plan } from '../swarm/roles.js';
import { makeFreshFolder } from '../workflows/folder.js';
import { addBound, runPlan } from '../workflows/run.js';
import { withTimeLimit } from './bound.js';
import { interruptibly } from './interruption.js';
import type { GameFlags, SwarmFlags } from './options.js';
import { createProgressDisplay } from './progress.js';
import { concludeRun } from './report.js';

export interface RunFlags extends GameFlags, SwarmFlags {
  resume?: boolean;
  bound?: boolean;
  boundSeconds?: number;
  from?: string;
  to?: string;
}

/** Plays a plan with progress on stderr, and returns the folder that holds its files. */
async function play(plan: Plan, flags: RunFlags): Promise<string> {
  if (flags.resume && flags.force)
    throw new InputError('--resume continues a run and --force replaces it; choose one');
  if (flags.resume && !flags.out)
    throw new InputError('--resume needs --out, the folder of the run to continue');
  if (flags.natsCa && !flags.nats) throw new InputError('--nats-ca needs --nats, the broker that it is for');
  const broker =
    flags.nats === undefined ? undefined : parseBrokerUrls(flags.nats, flags.natsCa && resolve(flags.natsCa));
  const out = flags.out ?? makeFreshFolder(plan.days[0].name);
  const display = createProgressDisplay();
  smallFleetWarnings(plan.days[0].privacy.mode, plan.days[0].vpps.length).forEach(display.notice);
  if (!plan.evaluate && plan.days[0].dso.objective === 'cooperative' && hostsDataCenter(plan.days[0]))
    display.notice(UNPROVEN_EXCESS);
  warningsFor(plan.days).forEach(display.notice);
  try {
    await interruptibly((signal) =>
      runPlan(plan, { ...flags, out, broker, signal, onProgress: display.show, onNotice: display.notice }),
    );
    return out;
  } catch (error) {
    const isResumable = !plan.evaluate && (plan.isBacktest || existsSync(join(out, JOURNAL_FILE)));
    if (error instanceof RunError && !(error instanceof FinalError) && isResumable)
      error.message += `\nTo continue, repeat the command with --out ${out} --resume`;
    throw error;
  } finally {
    display.stop();
  }
}

async function backtest(file: string, flags: RunFlags): Promise<void> {
  const { from, to } = flags;
  if (from === undefined || to === undefined) throw new InputError('a backtest needs both --from and --to');
  if (flags.bound || flags.date)
    throw new InputError('--bound and --date are for one day, and cannot go with --from and --to');
  const days = (await loadDays(file, { from, to })).map((day) => applyOverrides(day, flags));
  concludeRun(
    await play({ days, isBacktest: true }, flags),
    days.flatMap(({ date }) => date ?? []),
    flags.detail,
  );
}

export async function runCommand(file: string | undefined, flags: RunFlags): Promise<void> {
  if ((flags.from ?? flags.to) !== undefined) return backtest(file ?? PAPER_CASE, flags);
  if (flags.boundSeconds !== undefined && !flags.bound) throw new InputError('--bound-seconds needs --bound');
  const scenario = applyOverrides(await loadScenario(file, flags), flags);
  if (flags.bound) checkBoundable(scenario);
  const out = await play({ days: [scenario] }, flags);
  try {
    if (flags.bound) await withTimeLimit(flags.boundSeconds, (limit) => addBound(scenario, out, limit));
  } catch (error) {
    if (error instanceof RunError)
      error.message += `\nThe run's results are in ${out}. To add the bound, repeat the command with --out ${out} --resume`;
    throw error;
  }
  concludeRun(out, [], flags.detail);
}

export async function evaluateCommand(
  file: string,
  flags: SwarmFlags & { tariff: string; date?: string },
): Promise<void> {
  const scenario = await loadScenario(file, flags);
  concludeRun(await play({ days: [scenario], evaluate: loadTariff(flags.tariff, scenario) }, flags));
}
