import { Worker } from 'node:worker_threads';
import { objectiveOf } from '../../../agents/dso/objectives/list.js';
import { InputError, listSome, messageOf, RunError } from '../../../protocol/errors.js';
import type { Prices } from '../../../protocol/values.js';
import { parseScenario } from '../../input/scenario/load.js';
import type { Scenario } from '../../input/scenario/schema.js';
import type { BoundJob } from './optimize.js';
import { type Bound, conclude, type Findings } from './record.js';

export const DEFAULT_SECONDS = 60;
export interface BoundOptions {
  seconds?: number;
  /** A tariff to start from. */
  start?: Prices;
  signal?: AbortSignal;
}

/** Refuses a scenario whose bound cannot be computed. */
export function checkBoundable({ vpps, dso, network }: Scenario): void {
  if (dso.sheet ?? dso.baseline)
    throw new InputError(
      "the bound knows only free prices in the grid's band, and cannot serve dso.sheet or dso.baseline",
    );
  for (const setting of ['carbonPrice', 'markup'] as const) {
    const ids = vpps.filter((vpp) => !vpp.external && vpp[setting]).map(({ id }) => id);
    if (ids.length > 0)
      throw new InputError(
        `the bound takes each reply to be the cheapest, and cannot serve the ${setting} of ${listSome(ids)}`,
      );
  }
  const external = vpps.filter((vpp) => vpp.external).map(({ id }) => id);
  if (external.length > 0) {
    throw new InputError(
      `the bound needs every VPP's data, which the scenario lacks for external VPPs: ${listSome(external)}`,
    );
  }
  if (network?.control === 'limits')
    throw new InputError(
      "the bound does not model a network's limits. Set network.control to none to bound the game without them",
    );
  if (dso.riskAversion)
    throw new InputError(
      'the bound knows only the mean after settlement, and cannot serve dso.riskAversion. Set it to 0',
    );
}

/**
 * The optimum of a DSO that knows everything. The solve blocks, so it runs on a thread that is ended at the time limit.
 * @example const { bestKnown, upperBound } = await computeBound(scenario, { seconds: 30 });
 */
export async function computeBound(given: Scenario, options: BoundOptions = {}): Promise<Bound> {
  const { seconds = DEFAULT_SECONDS, start, signal } = options;
  const scenario = await parseScenario(given);
  checkBoundable(scenario);
  const job: BoundJob = { scenario, start, deadline: Date.now() + 1000 * seconds };
  // A caller's own flags, such as --input-type, are not valid for a thread.
  const worker = new Worker(new URL('./worker.js', import.meta.url), { workerData: job, execArgv: [] });
  let findings: Findings | undefined;
  let failure: unknown;
  const stop = (): void => void worker.terminate();
  const timer = setTimeout(stop, 1000 * seconds);
  signal?.addEventListener('abort', stop);
  if (signal?.aborted) stop();
  worker.on('message', (latest: Findings) => (findings = latest)).on('error', (error) => (failure = error));
  await new Promise((resolve) => worker.once('exit', resolve));
  clearTimeout(timer);
  signal?.removeEventListener('abort', stop);

  if (signal?.aborted) throw new RunError('the bound was interrupted');
  if (failure) throw new RunError(`the bound failed: ${messageOf(failure)}`, { cause: failure });
  if (!findings)
    throw new RunError(`the VPPs did not answer one tariff within ${seconds} s. Give the bound more time`);
  const { name, currency, dso } = scenario;
  return conclude(
    { scenario: name, currency, objective: objectiveOf(dso), windIncentive: dso.windIncentive },
    findings,
  );
}
