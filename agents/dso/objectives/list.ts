import { cooperative } from './cooperative.js';
import { dayAhead } from './day-ahead.js';
import { peak } from './peak.js';
import { settled } from './settled.js';

/** Every objective, by its name in a scenario. */
export const OBJECTIVES = { dayAhead, settled, cooperative, peak };

export type ObjectiveName = keyof typeof OBJECTIVES;
export const OBJECTIVE_NAMES = Object.keys(OBJECTIVES) as [ObjectiveName, ...ObjectiveName[]];

export function objectiveOf({ objective }: { objective?: ObjectiveName }): ObjectiveName {
  return objective ?? 'dayAhead';
}
