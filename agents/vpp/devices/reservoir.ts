import { clamp, sum, times } from '../../common/numbers.js';
import { addColumn, addRow, type Term } from '../../solver/program/program.js';
import type { Horizon, Injection } from './device.js';

/**
 * A store that bought power fills and a demand drains, in MW and MWh:
 * `level[t] = kept·level[t−1] + (gain[t]·P − drain[t])·dt`, within `[floor[t], capacity]` and ending at `initial`.
 */
export interface Reservoir {
  mostPower: readonly number[];
  gain: readonly number[];
  drain: readonly number[];
  floor: readonly number[];
  /** The share of the level that is left after one step. */
  kept: number;
  capacity: number;
  initial: number;
  /** The level before the first step, where the day before left another than `initial`. */
  start?: number;
  quadraticCost: number;
}

/** A shortfall below this share of the day's flows is binary rounding. */
const ROUNDING = 1e-12;

/** The most by which the level can fall and rise over the day. */
function reachOf(
  { mostPower, gain, drain, kept, initial, start = initial }: Reservoir,
  dt: number,
): [fall: number, rise: number] {
  const fall = sum(drain) * dt + (1 - kept) * initial * drain.length;
  const rise = sum(mostPower.map((power, t) => gain[t] * power)) * dt;
  return [fall + Math.max(0, initial - start), rise + Math.max(0, start - initial)];
}

export function addReservoir({ program, steps, dt }: Horizon, reservoir: Reservoir): Injection {
  const {
    mostPower,
    gain,
    drain,
    floor,
    kept,
    capacity,
    initial,
    start = initial,
    quadraticCost,
  } = reservoir;
  const [fall, rise] = reachOf(reservoir, dt);
  let previous: number | undefined;
  return times(steps, (t) => {
    const power = addColumn(program, { upper: mostPower[t], quadratic: quadraticCost * dt });
    // The level counts from the initial one, so that a large store does not swamp small flows.
    const bounds = { lower: Math.max(floor[t] - initial, -fall), upper: Math.min(capacity - initial, rise) };
    const level = addColumn(program, t < steps - 1 ? bounds : { upper: 0 });
    const carried: Term[] = previous === undefined ? [] : [[previous, -kept]];
    const lost = drain[t] * dt + (1 - kept) * initial - (t === 0 ? kept * (start - initial) : 0);
    addRow(program, -lost, [[level, 1], [power, -gain[t] * dt], ...carried], -lost);
    previous = level;
    return [[power, -1]];
  });
}

/** The level at the end of each step, as a share of the capacity. */
export function fillOf(
  { gain, drain, kept, capacity, initial, start = initial }: Reservoir,
  power: readonly number[],
  dt: number,
): number[] | undefined {
  if (capacity === 0) return undefined;
  let level = start;
  return power.map((drawn, t) => (level = kept * level + (gain[t] * drawn - drain[t]) * dt) / capacity);
}

/** The level that a day leaves, from its shares of the capacity. Rounding must not take it beyond its limits. */
export function levelAfter({ floor, capacity }: Reservoir, fill: readonly number[] = []): number {
  return clamp((fill.at(-1) ?? 0) * capacity, floor[fill.length - 1] ?? 0, capacity);
}

/** The first level that no dispatch meets, and the nearest that one can reach. */
export interface Shortfall {
  /** Below its floor; or at the day's end, below or above the initial level. */
  kind: 'floor' | 'refill' | 'surplus';
  step: number;
  reached: number;
}

/** Exact, because the levels that can be reached in a step form one interval. */
export function findShortfall(reservoir: Reservoir, dt: number): Shortfall | undefined {
  const { mostPower, gain, drain, floor, kept, capacity, initial } = reservoir;
  const slack = ROUNDING * (sum(reachOf(reservoir, dt)) + initial);
  let [least, most] = [initial, initial];
  for (const [step, power] of mostPower.entries()) {
    least = Math.max(floor[step], kept * least - drain[step] * dt);
    most = Math.min(capacity, kept * most + (gain[step] * power - drain[step]) * dt);
    if (most < floor[step] - slack) return { kind: 'floor', step, reached: most };
  }
  const step = drain.length - 1;
  if (most < initial - slack) return { kind: 'refill', step, reached: most };
  return least > initial + slack ? { kind: 'surplus', step, reached: least } : undefined;
}
