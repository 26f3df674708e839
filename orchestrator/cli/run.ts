import { existsSync } from 'node:fs';
import { constants } from 'node:os';
import { join, resolve } from 'node:path';
import { JOURNAL_FILE } from '../../agents/dso/journal.js';
import { InputError, RunError } from '../../protocol/errors.js';
import { makeFreshFolder, REPORT_FILE } from '../results/folder.js';
import { summarize } from '../results/summary.js';
import { writeResults } from '../results/write.js';
import { runPlan } from '../run.js';
import { loadScenario, loadTariff } from '../scenario/load.js';
import { parseBrokerUrls } from '../swarm/broker.js';
import type { Plan } from '../swarm/roles.js';
import { applyGameFlags, type GameFlags, type SwarmFlags } from './options.js';
import { createProgressDisplay } from './progress.js';

export interface RunFlags extends GameFlags, SwarmFlags {
  resume?: boolean;
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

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
  const interruption = new AbortController();
  const interrupt = (signal: (typeof SIGNALS)[number]): void => {
    process.exitCode = 128 + constants.signals[signal];
    interruption.abort();
  };
  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    const { signal } = interruption;
    await runPlan(plan, {
      ...flags,
      out,
      broker,
      signal,
      onProgress: display.show,
      onNotice: display.notice,
    });
    return out;
  } catch (error) {
    const isResumable = !plan.evaluate && (plan.isBacktest || existsSync(join(out, JOURNAL_FILE)));
    if (error instanceof RunError && isResumable)
      error.message += `\nTo continue, repeat the command with --out ${out} --resume`;
    throw error;
  } finally {
    display.stop();
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}

export function reportCommand(out: string): void {
  console.log(`${summarize(writeResults(out))}\n\nResults are in ${out}; open ${join(out, REPORT_FILE)}`);
}

export async function runCommand(file: string | undefined, flags: RunFlags): Promise<void> {
  reportCommand(await play({ days: [applyGameFlags(await loadScenario(file), flags)] }, flags));
}

export async function evaluateCommand(file: string, flags: SwarmFlags & { tariff: string }): Promise<void> {
  const scenario = await loadScenario(file);
  reportCommand(await play({ days: [scenario], evaluate: loadTariff(flags.tariff, scenario) }, flags));
}
