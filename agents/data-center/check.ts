import { cpuAt, isAllowedCpu, mayRun, type Schedule, type Workload } from '../../protocol/workload.js';
import { sum } from '../common/numbers.js';

/** What is wrong with a schedule that the host proposes, if anything. */
export function findScheduleFault(
  workload: Workload,
  schedule: Schedule,
  steps: number,
  dt: number,
): string | undefined {
  if (schedule.length !== workload.tasks.length || schedule.some((row) => row.length !== steps)) {
    return 'the schedule has the wrong shape';
  }
  const task = workload.tasks.findIndex(({ hours }, i) => sum(schedule[i]) !== Math.round(hours / dt));
  if (task >= 0) return `tasks[${task}] does not run for its hours`;
  const stray = workload.tasks.findIndex((own, i) => schedule[i].some((on, t) => on && !mayRun(own, t, dt)));
  if (stray >= 0) return `tasks[${stray}] runs outside its window`;
  for (let t = 0; t < steps; t++) {
    if (!isAllowedCpu(workload, cpuAt(workload, schedule, t)))
      return `the CPU is outside its limits in step ${t}`;
  }
  return undefined;
}
