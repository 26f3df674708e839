import { z } from 'zod';
import { LIMITS } from './limits.js';
import { powerSchema, shareSchema } from './values.js';

/** A data center's tasks and power curve: what it offers its host under joint coupling. */
export const workloadSchema = z.strictObject({
  basePower: powerSchema.default(0).describe('MW drawn with no task running'),
  powerAtFullCpu: powerSchema.describe('MW added at 100% CPU'),
  minUtilization: shareSchema.default(0).describe('Lowest CPU share in any step'),
  maxUtilization: shareSchema.default(1).describe('Highest CPU share in any step'),
  tasks: z
    .array(
      z.strictObject({
        cpu: shareSchema.describe('CPU share while running'),
        hours: z.number().min(0).describe('Running time; a whole number of steps'),
        earliest: z
          .number()
          .min(0)
          .optional()
          .describe("Hours from the day's start before which it does not run"),
        deadline: z.number().min(0).optional().describe("Hours from the day's start by which it is done"),
      }),
    )
    .max(LIMITS.tasks),
});
export type Workload = z.infer<typeof workloadSchema>;
export type Task = Workload['tasks'][number];

/** `schedule[task][step]` is 1 while the task runs. */
export const scheduleSchema = z.array(z.array(z.literal([0, 1])).max(LIMITS.steps)).max(LIMITS.tasks);
export type Schedule = z.infer<typeof scheduleSchema>;

export const couplingSchema = z.enum(['joint', 'incentive']);

/** Absorbs binary rounding, as in 0.3 + 0.35 + 0.3 ≤ 0.95. */
export const CPU_TOLERANCE = 1e-9;

export function cpuAt({ tasks }: Workload, schedule: Schedule, step: number): number {
  return tasks.reduce((cpu, task, i) => cpu + task.cpu * schedule[i][step], 0);
}

export function powerAtCpu({ basePower, powerAtFullCpu }: Workload, cpu: number): number {
  return basePower + powerAtFullCpu * cpu;
}

export function isAllowedCpu({ minUtilization, maxUtilization }: Workload, cpu: number): boolean {
  return cpu >= minUtilization - CPU_TOLERANCE && cpu <= maxUtilization + CPU_TOLERANCE;
}

/** Whether a step lies wholly within a task's window. */
export function mayRun({ earliest = 0, deadline = Infinity }: Task, step: number, dt: number): boolean {
  return step * dt >= earliest && (step + 1) * dt <= deadline;
}

/** The CPU share of all tasks that may run in a step. */
export function cpuOnOffer({ tasks }: Workload, step: number, dt: number): number {
  return tasks.reduce((cpu, task) => (task.hours > 0 && mayRun(task, step, dt) ? cpu + task.cpu : cpu), 0);
}
