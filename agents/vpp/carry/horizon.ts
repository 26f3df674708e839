// Under `carryOver` a VPP plans today and tomorrow as one long day, and keeps only today's part.
import type { PlantState } from '../devices/list.js';
import type { DealtPlant } from '../spec.js';

/** A plant as it is planned. Without `carryOver` it has neither of these. */
export interface PlannedPlant extends DealtPlant {
  /** What the day before left. */
  start?: PlantState;
  /** Where its series run on through tomorrow: how many of their steps are today's. */
  todaySteps?: number;
}

export function todayStepsOf({ todaySteps, load }: PlannedPlant): number {
  return todaySteps ?? load.length;
}
