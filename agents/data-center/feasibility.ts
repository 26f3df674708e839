import { listSome } from '../../protocol/errors.js';
import {
  CPU_TOLERANCE,
  cpuOnOffer,
  firmCpuAt,
  mayRun,
  type Task,
  type Workload,
} from '../../protocol/workload.js';
import { sum, times, zeros } from '../common/numbers.js';
import { firstFailing, isFeasible } from '../solver/feasibility.js';
import { emptyProgram, InfeasibleError } from '../solver/program/program.js';
import { delayFaults, EACH_DAY_ALONE, findJam } from '../solver/tasks/queue.js';
import { addWorkload, servedQueueOf } from '../solver/tasks/workload.js';
import { solveSchedule } from './schedule.js';

function stepsOpenTo(task: Task, steps: number, dt: number): number[] {
  return times(steps, (t) => t).filter((t) => mayRun(task, t, dt));
}

function* windowFaults(task: Task, name: string, steps: number, dt: number): Generator<string, void, void> {
  const { hours, earliest = 0, deadline = steps * dt } = task;
  const open = stepsOpenTo(task, steps, dt);
  if (open.length * dt >= hours) return;
  if (task.closedSteps)
    return yield `${name}.hours is ${hours}, but only ${open.length * dt} of the day's hours lie in its window. Widen the window or shorten the task`;
  const room =
    open.length > 0
      ? `only steps ${open[0]} to ${open.at(-1)} (counted from 0) lie`
      : 'no step of the day lies';
  yield `${name}.hours is ${hours}, but ${room} between earliest at ${earliest} and deadline at ${deadline}. Widen the window or shorten the task`;
}

function* traceFaults(workload: Workload, dt: number): Generator<string, void, void> {
  const { maxUtilization, minUtilization, trace } = workload;
  const queue = servedQueueOf(workload, dt);
  if (!queue || !trace) return;
  const misfits = [...delayFaults('workload.maxDelayHours', trace.maxDelayHours, dt)];
  if (misfits.length > 0) return yield* misfits;
  const jam = findJam(queue, dt);
  const crowded = trace.arrivals.findIndex((_, t) => firmCpuAt(workload, t) > maxUtilization + CPU_TOLERANCE);
  const at = (step: number): string => `workload cannot be served in step ${step} (counted from 0)`;
  if (crowded >= 0 && crowded <= (jam?.step ?? Infinity))
    return yield `${at(crowded)}: the work that cannot wait needs more than maxUtilization at ${maxUtilization}. Raise that or flexibleShare, or scale the arrivals down`;
  if (!jam) return;
  const amount = `${Number(jam.amount.toPrecision(4))} hours of the whole CPU`;
  yield (
    `${at(jam.step)}: ` +
    {
      overdue: `${amount} have waited longer than maxDelayHours, even at maxUtilization. Raise either, or scale the arrivals down`,
      left: `${amount} are left when the day ends${EACH_DAY_ALONE}, even at maxUtilization. Raise it, or scale the arrivals down`,
      idle: `${amount} are missing to keep it at minUtilization, ${minUtilization}. Lower that`,
    }[jam.kind]
  );
}

/** Why tasks cannot be served, as far as arithmetic shows it. Each message starts with the setting at fault. */
export function* workloadFaults(
  workload: Workload,
  steps: number,
  dt: number,
): Generator<string, void, void> {
  const { tasks, minUtilization, maxUtilization } = workload;
  const dayHours = steps * dt;
  if (minUtilization > maxUtilization) {
    yield `minUtilization is ${minUtilization}, above maxUtilization at ${maxUtilization}. Lower it`;
  }
  for (const [i, { cpu, hours }] of tasks.entries()) {
    const task = `tasks[${i}]`;
    if (!Number.isInteger(hours / dt))
      yield `${task}.hours is ${hours}, which is no whole number of steps. Use a multiple of ${dt}`;
    if (hours > dayHours) yield `${task}.hours is ${hours}, but the day has ${dayHours}. Shorten the task`;
    else yield* windowFaults(tasks[i], task, steps, dt);
    if (hours > 0 && cpu > maxUtilization + CPU_TOLERANCE) {
      yield `${task}.cpu is ${cpu}, above maxUtilization at ${maxUtilization}, so it can never run. Split the task or raise the limit`;
    }
  }
  if (workload.trace) return yield* traceFaults(workload, dt);
  const meanCpu = sum(tasks.map(({ cpu, hours }) => cpu * hours)) / dayHours;
  const need = `tasks need a mean CPU share of ${Number(meanCpu.toPrecision(4))}`;
  if (meanCpu > maxUtilization + CPU_TOLERANCE)
    yield `${need}, above maxUtilization at ${maxUtilization}. Remove or shorten tasks`;
  if (meanCpu < minUtilization - CPU_TOLERANCE)
    yield `${need}, below minUtilization at ${minUtilization}. Add tasks or lower it`;
}

function fits(workload: Workload, steps: number, dt: number): boolean {
  try {
    solveSchedule({ workload, incentivePrice: zeros(steps), dt });
    return true;
  } catch (error) {
    if (error instanceof InfeasibleError) return false;
    throw error;
  }
}

/** The first step by whose end the trace so far and the tasks do not fit together, whatever arrives later. */
function firstCrowdedStep(workload: Workload, steps: number, dt: number): number {
  const fitsUpTo = (last: number): boolean => {
    const program = emptyProgram();
    const { rowsByStep } = addWorkload(program, workload, zeros(steps), dt);
    const dropped = new Set(rowsByStep.slice(last + 1).flat());
    return isFeasible({ columns: program.columns, rows: program.rows.filter((_, i) => !dropped.has(i)) });
  };
  return firstFailing(steps, fitsUpTo);
}

/** Why tasks that are each fine alone have no schedule together, if they have none. */
export function explainCrowding(workload: Workload, steps: number, dt: number): string | undefined {
  if (fits(workload, steps, dt)) return undefined;
  const { tasks, minUtilization, maxUtilization } = workload;
  if (workload.trace && fits({ ...workload, trace: undefined, minUtilization: 0 }, steps, dt))
    return `cannot fit beside its workload, between minUtilization and maxUtilization, in step ${firstCrowdedStep(workload, steps, dt)} (counted from 0)`;
  const windows = tasks.map((task) => stepsOpenTo(task, steps, dt));
  const idle = times(steps, (t) => cpuOnOffer(workload, t, dt)).findIndex(
    (cpu) => cpu < minUtilization - CPU_TOLERANCE,
  );
  if (idle >= 0 && !workload.trace)
    return `cannot reach minUtilization at ${minUtilization} in step ${idle} (counted from 0), because too few may run then`;
  const hasWindows = windows.some(({ length }) => length < steps);
  const lastSteps = windows.map((window) => window.at(-1) ?? 0);
  for (const last of hasWindows ? [...new Set(lastSteps)].sort((a, b) => a - b) : []) {
    const due = times(tasks.length, (i) => i).filter((i) => lastSteps[i] <= last);
    if (
      fits({ ...workload, trace: undefined, minUtilization: 0, tasks: due.map((i) => tasks[i]) }, steps, dt)
    )
      continue;
    const names = listSome(due.map((i) => `tasks[${i}]`));
    return `cannot fit under maxUtilization at ${maxUtilization} within their windows: ${names} must be done by the end of step ${last} (counted from 0)`;
  }
  return 'cannot fit between minUtilization and maxUtilization in every step';
}
