import { z } from 'zod';
import { LIMITS } from './limits.js';
import { perStep, powerSchema, shareSchema } from './values.js';
import { backlogOf, delaySchema, type Queue, type Waiting, waitingAfter, waitingSchema } from './waiting.js';

export const taskSchema = z.strictObject({
  cpu: shareSchema.describe('CPU share while running'),
  hours: z.number().min(0).describe('Running time; a whole number of steps'),
  earliest: z.number().min(0).optional().describe("Hours from the day's start before which it does not run"),
  deadline: z.number().min(0).optional().describe("Hours from the day's start by which it is done"),
  closedSteps: z
    .array(z.int().min(0))
    .max(LIMITS.steps)
    .optional()
    .describe('Steps in which it does not run'),
});
export type Task = z.infer<typeof taskSchema>;

export const traceSchema = z.strictObject({
  arrivals: perStep(z.number().min(0)).describe('Shares of CPU'),
  flexibleShare: shareSchema.default(1).describe('The share of it that may wait; the rest runs at once'),
  maxDelayHours: delaySchema,
});

/** A data center's work and power curve on one day: what it offers its host under joint coupling. */
export const workloadSchema = z.strictObject({
  basePower: powerSchema.default(0).describe('MW drawn with no task running'),
  powerAtFullCpu: powerSchema.describe('MW added at 100% CPU'),
  minUtilization: shareSchema.default(0).describe('Lowest CPU share in any step'),
  maxUtilization: shareSchema.default(1).describe('Highest CPU share in any step'),
  tasks: z.array(taskSchema).max(LIMITS.tasks),
  trace: traceSchema.optional(),
  pue: perStep(z.number().min(1)).optional(),
});
export interface Workload extends z.infer<typeof workloadSchema> {
  /** Under `carryOver`: what the day before left of the trace. */
  waiting?: Waiting;
  /** Where it joins two days: how many of the tasks, from the first on, are today's. */
  todayTasks?: number;
}

/** How a trace was served on one day. `backlog` is in CPU shares times hours, and `waiting` is the next day's. */
export const workSchema = z.strictObject({
  arrivals: perStep(z.number()),
  served: perStep(z.number()),
  backlog: perStep(z.number()),
  waiting: waitingSchema,
});
export type Work = z.infer<typeof workSchema>;

/** `schedule[task][step]` is 1 while the task runs. */
export const scheduleSchema = z.array(z.array(z.literal([0, 1])).max(LIMITS.steps)).max(LIMITS.tasks);
export type Schedule = z.infer<typeof scheduleSchema>;

export const couplingSchema = z.enum(['joint', 'incentive']);
export const billingSchema = z.enum(['paper', 'once']);
export type Billing = z.infer<typeof billingSchema>;

/** Absorbs binary rounding, as in 0.3 + 0.35 + 0.3 ≤ 0.95. */
export const CPU_TOLERANCE = 1e-9;

export function cpuAt({ tasks }: Workload, schedule: Schedule, step: number): number {
  return tasks.reduce((cpu, task, i) => cpu + task.cpu * schedule[i][step], 0);
}

/** Without the cooling, which `pue` adds. */
export function powerAtCpu({ basePower, powerAtFullCpu }: Workload, cpu: number): number {
  return basePower + powerAtFullCpu * cpu;
}

export function isAllowedCpu(
  { minUtilization, maxUtilization }: Workload,
  cpu: number,
  tolerance: number = CPU_TOLERANCE,
): boolean {
  return cpu >= minUtilization - tolerance && cpu <= maxUtilization + tolerance;
}

/** Whether a step lies wholly within a task's window. */
export function mayRun(
  { earliest = 0, deadline = Infinity, closedSteps }: Task,
  step: number,
  dt: number,
): boolean {
  return step * dt >= earliest && (step + 1) * dt <= deadline && !closedSteps?.includes(step);
}

/** The CPU share of all tasks that may run in a step. */
export function cpuOnOffer({ tasks }: Workload, step: number, dt: number): number {
  return tasks.reduce((cpu, task) => (task.hours > 0 && mayRun(task, step, dt) ? cpu + task.cpu : cpu), 0);
}

/** The MW that a data center draws in a step. */
export function drawAt(workload: Workload, cpu: number, step: number): number {
  return (workload.pue?.[step] ?? 1) * powerAtCpu(workload, cpu);
}

/** The part of the trace that runs at once. */
export function firmCpuAt({ trace }: Workload, step: number): number {
  return trace ? (1 - trace.flexibleShare) * trace.arrivals[step] : 0;
}

/** The part of the trace that may wait. */
export function queueOf({ trace, waiting }: Workload): Queue | undefined {
  return (
    trace && {
      arrivals: trace.arrivals.map((cpu) => trace.flexibleShare * cpu),
      maxDelayHours: trace.maxDelayHours,
      waiting,
    }
  );
}

/** `flexible` is the CPU share that serves the queue in each of the day's steps. */
export function workOf(workload: Workload, flexible: readonly number[], dt: number): Work | undefined {
  const queue = queueOf(workload);
  if (!queue || !workload.trace) return undefined;
  return {
    arrivals: workload.trace.arrivals.slice(0, flexible.length),
    served: flexible.map((cpu, t) => firmCpuAt(workload, t) + cpu),
    backlog: backlogOf(queue, flexible, dt),
    waiting: waitingAfter(queue, flexible, dt),
  };
}

/** Two days as one long one. Each day's tasks stay within it, and today's come first. */
export function joinWorkloads(today: Workload, tomorrow: Workload, todaySteps: number, dt: number): Workload {
  const { trace, pue } = today;
  const hours = todaySteps * dt;
  return {
    ...today,
    todayTasks: today.tasks.length,
    tasks: [
      ...today.tasks.map((task) => ({ ...task, deadline: Math.min(task.deadline ?? Infinity, hours) })),
      ...tomorrow.tasks.map(({ earliest = 0, deadline, closedSteps, ...task }) => ({
        ...task,
        earliest: hours + earliest,
        deadline: deadline === undefined ? undefined : hours + deadline,
        closedSteps: closedSteps?.map((step) => todaySteps + step),
      })),
    ],
    trace: trace && { ...trace, arrivals: trace.arrivals.concat(tomorrow.trace?.arrivals ?? []) },
    pue: pue?.concat(tomorrow.pue ?? []),
  };
}
