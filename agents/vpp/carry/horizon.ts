// Under `carryOver` a VPP plans today and tomorrow as one long day, and keeps only today's part.
import type { Workload } from '../../../protocol/workload.js';
import type { PlannedWorkload } from '../../solver/tasks/schedule.js';
import type { PlantState } from '../devices/list.js';
import type { Plant } from '../spec.js';

/** A plant as it is planned. Without `carryOver` it has neither of these. */
export interface PlannedPlant extends Plant {
  /** What the day before left. */
  start?: PlantState;
  /** Where its series run on through tomorrow: how many of their steps are today's. */
  todaySteps?: number;
}

export function todayStepsOf({ todaySteps, load }: PlannedPlant): number {
  return todaySteps ?? load.length;
}

/** Every list in a plant is a series, and all else is the same on each day. */
export function joinSeries<T>(today: T, tomorrow: T): T {
  if (Array.isArray(today)) return today.concat(tomorrow) as T;
  if (typeof today !== 'object' || today === null) return today;
  const entries = Object.entries(today).map(([key, value]: [string, unknown]) => [
    key,
    joinSeries(value, tomorrow[key as keyof T]),
  ]);
  return Object.fromEntries(entries) as T;
}

/** Each day's tasks stay within it. Today's come first. */
export function joinWorkloads(today: Workload, tomorrow: Workload, todayHours: number): PlannedWorkload {
  return {
    ...today,
    todayTasks: today.tasks.length,
    tasks: [
      ...today.tasks.map((task) => ({ ...task, deadline: Math.min(task.deadline ?? Infinity, todayHours) })),
      ...tomorrow.tasks.map(({ earliest = 0, deadline, ...task }) => ({
        ...task,
        earliest: todayHours + earliest,
        ...(deadline !== undefined && { deadline: todayHours + deadline }),
      })),
    ],
  };
}
