import type { SiteRequest } from '../../protocol/site.js';
import { backlogLimits, openingBacklog } from '../../protocol/waiting.js';
import { cpuAt, firmCpuAt, isAllowedCpu, mayRun, queueOf, type Workload } from '../../protocol/workload.js';
import { sum } from '../common/numbers.js';

/** What a solver's rounding may leave, in shares of CPU and their hours. */
const TRACE_TOLERANCE = 1e-6;

type Proposed = Pick<
  Extract<SiteRequest, { type: 'schedule' }>,
  'tasks' | 'served' | 'waiting' | 'leavesWork'
>;

function findTraceFault(
  workload: Workload,
  { served = [], waiting, leavesWork }: Proposed,
  dt: number,
): string | undefined {
  const queue = queueOf({ ...workload, waiting });
  if (!queue) return undefined;
  const limits = backlogLimits(queue, dt);
  let backlog = openingBacklog(queue);
  for (const [t, cpu] of served.entries()) {
    const flexible = cpu - firmCpuAt(workload, t);
    backlog += (queue.arrivals[t] - flexible) * dt;
    const most = t < served.length - 1 || leavesWork ? limits[t] : 0;
    if (Math.min(flexible, backlog, most - backlog) < -TRACE_TOLERANCE)
      return `the trace is not served as it must be in step ${t}`;
  }
  return undefined;
}

/** What is wrong with a schedule that the host proposes, if anything. */
export function findScheduleFault(
  workload: Workload,
  proposed: Proposed,
  steps: number,
  dt: number,
): string | undefined {
  const { tasks: schedule, served = [] } = proposed;
  const isMisshapen =
    served.length !== (workload.trace ? steps : 0) || schedule.length !== workload.tasks.length;
  if (isMisshapen || schedule.some((row) => row.length !== steps)) {
    return 'the schedule has the wrong shape';
  }
  const task = workload.tasks.findIndex(({ hours }, i) => sum(schedule[i]) !== Math.round(hours / dt));
  if (task >= 0) return `tasks[${task}] does not run for its hours`;
  const stray = workload.tasks.findIndex((own, i) => schedule[i].some((on, t) => on && !mayRun(own, t, dt)));
  if (stray >= 0) return `tasks[${stray}] runs outside its window`;
  for (let t = 0; t < steps; t++) {
    if (
      !isAllowedCpu(
        workload,
        cpuAt(workload, schedule, t) + (served[t] ?? 0),
        workload.trace && TRACE_TOLERANCE,
      )
    )
      return `the CPU is outside its limits in step ${t}`;
  }
  return findTraceFault(workload, proposed, dt);
}
