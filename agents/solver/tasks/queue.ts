import { backlogLimits, openingBacklog, type Queue } from '../../../protocol/waiting.js';
import { sum } from '../../common/numbers.js';
import { addColumn, addRow, type Program, type Term } from '../program/program.js';

/** A queue with the least and the most that can be served in each step. */
export interface ServedQueue extends Queue {
  least?: readonly number[];
  most: readonly number[];
}

/** A shortfall below this share of all the work is binary rounding. */
const ROUNDING = 1e-12;

/** The most that may wait after each step, with nothing left at the end. */
function limitsOf(queue: Queue, dt: number): number[] {
  return backlogLimits(queue, dt).with(-1, 0);
}

/** Adds a row for each step, and returns the column of what is served in each step. `delayCost` is per unit of backlog and hour. */
export function addQueue(program: Program, queue: ServedQueue, dt: number, delayCost: number = 0): number[] {
  const [limits, opening] = [limitsOf(queue, dt), openingBacklog(queue)];
  let previous: number | undefined;
  return queue.arrivals.map((rate, t) => {
    const lower = queue.least?.[t] ?? 0;
    const onHand = rate + (limits[t - 1] ?? opening) / dt;
    const served = addColumn(program, { lower, upper: Math.max(lower, Math.min(queue.most[t], onHand)) });
    const backlog = addColumn(program, { upper: limits[t], cost: delayCost * dt, isBacklog: true });
    const carried: Term[] = previous === undefined ? [] : [[previous, -1]];
    const given = rate * dt + (t === 0 ? opening : 0);
    addRow(program, given, [[backlog, 1], [served, dt], ...carried], given);
    previous = backlog;
    return served;
  });
}

/** The first step that no dispatch gets through, and by how much work it misses. */
export interface Jam {
  /** Work is past its delay, is left at the end, or is too little for the least that must be served. */
  kind: 'overdue' | 'left' | 'idle';
  step: number;
  amount: number;
}

/** Exact, because the backlogs that can be reached in a step form one interval. */
export function findJam(queue: ServedQueue, dt: number): Jam | undefined {
  const [limits, opening] = [limitsOf(queue, dt), openingBacklog(queue)];
  const slack = ROUNDING * (opening + sum(queue.arrivals) * dt);
  let [least, most] = [opening, opening];
  for (const [step, rate] of queue.arrivals.entries()) {
    least = Math.max(0, least + (rate - queue.most[step]) * dt);
    most += (rate - (queue.least?.[step] ?? 0)) * dt;
    if (most < -slack) return { kind: 'idle', step, amount: -most };
    if (least > limits[step] + slack)
      return { kind: step === limits.length - 1 ? 'left' : 'overdue', step, amount: least - limits[step] };
    most = Math.min(most, limits[step]);
  }
  return undefined;
}

/** A plan that looks a day ahead must clear that day's work too. */
export const EACH_DAY_ALONE = ' (each day must fit alone, also under carryOver)';

/** `key` starts the message. */
export function* delayFaults(key: string, maxDelayHours: number, dt: number): Generator<string> {
  if (!Number.isInteger(maxDelayHours / dt))
    yield `${key} is ${maxDelayHours}, which is no whole number of steps. Use a multiple of ${dt}`;
}
