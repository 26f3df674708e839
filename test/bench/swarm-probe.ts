import { readdirSync, readFileSync } from 'node:fs';
import { parseScenario } from '../../orchestrator/input/scenario/load.js';
import { runPlan } from '../../orchestrator/workflows/run.js';
import { childrenOf, newFolder } from '../support/cli.js';

const status = (pid, field) =>
  Number(new RegExp(`${field}:\\s+(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;

/** Megabytes now and at the peak, and milliseconds of processor time so far. Linux only. */
export function usageOf(pid) {
  // In nanoseconds, because an idle broker's round is shorter than a tick of the clock.
  const threads = readdirSync(`/proc/${pid}/task`).map((task) =>
    parseInt(readFileSync(`/proc/${pid}/task/${task}/schedstat`, 'utf8')),
  );
  return {
    memory: status(pid, 'VmRSS'),
    peak: status(pid, 'VmHWM'),
    cpu: threads.reduce((a, b) => a + b) / 1e6,
  };
}

export const roleOf = (command) => / agent (\S+)/.exec(command)?.[1] ?? 'broker';

export const swarmUsage = () =>
  childrenOf(process.pid)
    .filter(({ command }) => / agent |nats-server/.test(command))
    .map(({ pid, command }) => ({ role: roleOf(command), ...usageOf(pid) }));

/** Plays a scenario on a real swarm, and returns its folder and the milliseconds of each round after the first. */
export async function timeRounds(document, { onRound, ...options } = {}) {
  const out = newFolder();
  const times = [];
  const onProgress = ({ round }) => {
    times.push(performance.now());
    onRound?.(round);
  };
  await runPlan({ days: [await parseScenario(document)] }, { out, onProgress, ...options }, () => undefined);
  return { out, rounds: times.slice(1).map((time, k) => time - times[k]) };
}
