import { isAllowedCpu, type Workload } from '../../../protocol/workload.js';
import { sum, times } from '../../common/numbers.js';
import { randomStream } from '../../common/random.js';

/** Two steps share out at most this many tasks anew, in every possible way. */
const MAX_EXCHANGED = 9;
const MAX_SWEEPS = 40;
/** Sweeps in a row that gain nothing before a search ends, with and without a valid schedule. */
const PATIENCE = { valid: 2, invalid: 12 };
const BREACH_PENALTY = 1e3;
/** Costs of straying from the relaxation's CPU, as shares of the range of prices, that attempts take in turn. */
const PER_SQUARE = [1, 0.1, 10, 0.3, 3];
const PER_UNIT = [0, 0, 0.3, 0.03];
const NEGLIGIBLE = 1e-9;

export interface PackingGuide {
  /** `shares[task][step]`: how much of the task a relaxation runs in the step. */
  shares: number[][];
  /** The marginal cost of CPU in each step, in any unit. */
  prices: number[];
  /** `isOpen[step][task]`: whether the step lies in the task's window. */
  isOpen: boolean[][];
  attempt: number;
}

/** Runs each task where most of it runs in a relaxation. That keeps its hours, but perhaps not the CPU limits. */
export function roundShares(
  size: readonly number[],
  shares: readonly number[][],
  isOpen: readonly boolean[][],
): { isOn: Uint8Array[]; cpu: Float64Array } {
  const isOn = isOpen.map(() => new Uint8Array(size.length));
  const cpu = new Float64Array(isOpen.length);
  shares.forEach((share, task) => {
    const ranked = times(isOpen.length, (t) => t)
      .filter((t) => isOpen[t][task])
      .sort((s, t) => share[t] - share[s]);
    for (const t of ranked.slice(0, Math.round(sum(share)))) {
      isOn[t][task] = 1;
      cpu[t] += size[task];
    }
  });
  return { isOn, cpu };
}

/**
 * Rounds a relaxed schedule by local search, and gives `isOn[step][task]`, or nothing if it finds no valid one.
 * Moving a task between two steps keeps its hours, so only the CPU limits can be broken on the way.
 */
export function packTasks(
  workload: Workload,
  { shares, prices, isOpen, attempt }: PackingGuide,
): Uint8Array[] | undefined {
  const { minUtilization, maxUtilization } = workload;
  const size = workload.tasks.map((task) => task.cpu);
  const steps = prices.length;
  const { isOn, cpu } = roundShares(size, shares, isOpen);
  const target = new Float64Array(steps);
  shares.forEach((share, task) => share.forEach((part, t) => (target[t] += part * size[task])));

  const cheapest = Math.min(...prices);
  const range = Math.max(...prices) - cheapest || 1;
  const slope = Float64Array.from(prices, (price) => (price - cheapest) / range);
  const perSquare = PER_SQUARE[attempt % PER_SQUARE.length];
  const perUnit = PER_UNIT[attempt % PER_UNIT.length];
  const costAt = (t: number, load: number): number => {
    const breach =
      load > maxUtilization ? load - maxUtilization : load < minUtilization ? minUtilization - load : 0;
    const stray = load - target[t];
    return (slope[t] + perSquare * stray) * stray + perUnit * Math.abs(stray) + BREACH_PENALTY * breach;
  };

  const random = randomStream('packing', attempt);
  const movable = new Int32Array(size.length);
  const shifts = new Float64Array(1 << MAX_EXCHANGED);
  /** Shares out tasks that run in just one of two steps at least cost, and returns the gain. */
  const exchange = (s: number, t: number): number => {
    let count = 0;
    for (let task = 0; task < size.length; task++)
      if (isOn[s][task] !== isOn[t][task] && isOpen[s][task] && isOpen[t][task]) movable[count++] = task;
    for (; count > MAX_EXCHANGED; count--) movable[Math.floor(random() * count)] = movable[count - 1];
    const before = costAt(s, cpu[s]) + costAt(t, cpu[t]);
    let least = before;
    let chosen = 0;
    for (let bit = 0; bit < count; bit++) {
      const shift = isOn[s][movable[bit]] ? size[movable[bit]] : -size[movable[bit]];
      for (let mask = 1 << bit; mask < 2 << bit; mask++) {
        shifts[mask] = shifts[mask - (1 << bit)] + shift;
        const cost = costAt(s, cpu[s] - shifts[mask]) + costAt(t, cpu[t] + shifts[mask]);
        // Equally good exchanges are taken too, because they open others.
        if (cost < least + NEGLIGIBLE && (cost < least - NEGLIGIBLE || random() < 0.5)) {
          least = Math.min(least, cost);
          chosen = mask;
        }
      }
    }
    for (let bit = 0; bit < count; bit++) {
      isOn[s][movable[bit]] ^= (chosen >> bit) & 1;
      isOn[t][movable[bit]] ^= (chosen >> bit) & 1;
    }
    cpu[s] -= shifts[chosen];
    cpu[t] += shifts[chosen];
    return before - least;
  };

  const isValid = (): boolean => cpu.every((load) => isAllowedCpu(workload, load));
  const strays = (t: number): boolean => Math.abs(cpu[t] - target[t]) > NEGLIGIBLE;
  for (
    let sweep = 0, idle = 0;
    sweep < MAX_SWEEPS && idle < PATIENCE[isValid() ? 'valid' : 'invalid'];
    sweep++
  ) {
    let gain = 0;
    for (let s = 0; s < steps; s++) {
      for (let t = 0; t < s; t++) if (strays(s) || strays(t)) gain += exchange(s, t);
    }
    idle = gain > 1e-6 ? 0 : idle + 1;
  }
  return isValid() ? isOn : undefined;
}
