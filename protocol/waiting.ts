// Work that can wait, in MW and MWh or in shares of CPU and their hours:
// `backlog[t] = backlog[t−1] + (arrivals[t] − served[t])·dt`, and no more than what arrived within the allowed delay.
import { z } from 'zod';
import { LIMITS } from './limits.js';

export const MOST_DELAY_HOURS = 7 * 24;
export const delaySchema = z
  .number()
  .min(0)
  .max(MOST_DELAY_HOURS)
  .describe('How long work may wait; a whole number of steps');

/** What still waits of the arrivals of each of the latest steps, the oldest first. The oldest work is served first. */
export const waitingSchema = z.array(z.number().min(0)).max(MOST_DELAY_HOURS * 4 + LIMITS.steps);
export type Waiting = z.infer<typeof waitingSchema>;

export interface Queue {
  arrivals: readonly number[];
  maxDelayHours: number;
  /** What the day before left. */
  waiting?: Waiting;
}

const total = (amounts: readonly number[]): number => amounts.reduce((sum, amount) => sum + amount, 0);
const amountsOf = ({ arrivals, waiting = [] }: Queue, dt: number): number[] => [
  ...waiting,
  ...arrivals.map((rate) => rate * dt),
];

export const openingBacklog = ({ waiting = [] }: Queue): number => total(waiting);

/** The most that may wait at the end of each step. */
export function backlogLimits(queue: Queue, dt: number): number[] {
  const [amounts, delay] = [amountsOf(queue, dt), Math.round(queue.maxDelayHours / dt)];
  const first = amounts.length - queue.arrivals.length;
  return queue.arrivals.map((_, t) =>
    total(amounts.slice(Math.max(0, first + t + 1 - delay), first + t + 1)),
  );
}

/** The backlog at the end of each step that `served` covers. */
export function backlogOf(queue: Queue, served: readonly number[], dt: number): number[] {
  let backlog = openingBacklog(queue);
  return served
    .map((rate, t) => (backlog += (queue.arrivals[t] - rate) * dt))
    .map((left) => Math.max(0, left));
}

/** What waits after those steps. Rounding leaves nothing overdue. */
export function waitingAfter(queue: Queue, served: readonly number[], dt: number): Waiting {
  const amounts = amountsOf({ ...queue, arrivals: queue.arrivals.slice(0, served.length) }, dt);
  let left = backlogOf(queue, served, dt)[served.length - 1];
  const waiting: Waiting = [];
  for (let age = 0; age < Math.min(Math.round(queue.maxDelayHours / dt), amounts.length) && left > 0; age++) {
    waiting.unshift(Math.min(left, amounts[amounts.length - 1 - age]));
    left -= waiting[0];
  }
  return waiting;
}
