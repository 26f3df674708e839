import { isAllowedCpu, type Workload } from '../../../protocol/workload.js';
import { randomStream } from '../../common/random.js';
import type { Annealing } from '../integer/hints.js';
import { clip, type Curve, type Knot } from '../integer/store/curve.js';
import { MAX_TERMS, nearestSums, type Subset } from './nearest-sums.js';
import { roundShares } from './packing.js';

/** Beyond its limits a step's cost rises this many times as steeply as any does within them. */
const BREACH_FACTOR = 100;
/** In CPU. Exchanges that are as good but for this are taken too, because they open others. */
const ROUNDING = 1e-13;

/** The curve with steep sides, which reach any load. */
function withSides(curve: Curve, slope: number, reach: number): Curve {
  const side = ({ x, cost }: Knot, sign: number, width: number): Knot => ({
    x: x + sign * width,
    slope: sign * slope,
    cost: cost + slope * width,
    part: 0,
  });
  const [first, last] = [curve[0], curve[curve.length - 1]];
  return [side(first, -1, reach), side(first, -1, 0), ...curve, side(last, 1, 0), side(last, 1, reach)];
}

function costAt(curve: Curve, x: number): number {
  let k = 1;
  while (curve[k].x < x) k++;
  const from = curve[k - 1];
  const width = x - from.x;
  const bend = (curve[k].slope - from.slope) / (curve[k].x - from.x);
  return from.cost + width * (from.slope + (bend * width) / 2);
}

/** How much of `total` the second curve takes at least cost, which is where the slopes agree. */
function bestShare(a: Curve, b: Curve, total: number): number {
  // As x rises, b's pieces are passed forwards and a's backwards.
  let i = a.length - 2;
  let k = 1;
  let x = Math.max(b[0].x, total - a[i + 1].x);
  for (;;) {
    while (k < b.length && b[k].x <= x) k++;
    while (i >= 0 && total - a[i].x <= x) i--;
    if (i < 0 || k === b.length) return x;
    const bendA = (a[i + 1].slope - a[i].slope) / (a[i + 1].x - a[i].x);
    const bendB = (b[k].slope - b[k - 1].slope) / (b[k].x - b[k - 1].x);
    const gain = a[i].slope + bendA * (total - x - a[i].x) - b[k - 1].slope - bendB * (x - b[k - 1].x);
    if (!(gain > 0)) return x;
    const end = Math.min(b[k].x, total - a[i].x);
    if (gain < (bendA + bendB) * (end - x)) return x + gain / (bendA + bendB);
    x = end;
  }
}

/**
 * Rounds a relaxed schedule at each step's own convex cost of CPU. Two steps at a time share out their tasks as well as
 * they can in another way, which may cost a little at first and nothing at the end. Gives `isOn[step][task]`, if valid.
 */
export function annealTasks(
  workload: Workload,
  shares: readonly number[][],
  isOpen: readonly boolean[][],
  costs: readonly Curve[],
  { heat, exchanges, attempt }: Annealing,
): Uint8Array[] | undefined {
  const size = workload.tasks.map((task) => task.cpu);
  const allowed = costs.flatMap((curve) => {
    const part = clip(curve, workload.minUtilization, workload.maxUtilization);
    return part ? [part] : [];
  });
  if (allowed.length < costs.length) return undefined;
  const steepest = allowed.flat().reduce((most, { slope }) => Math.max(most, Math.abs(slope)), 0) || 1;
  const curves = allowed.map((curve) => withSides(curve, BREACH_FACTOR * steepest, size.length + 2));
  const { isOn, cpu } = roundShares(size, shares, isOpen);
  const cost = cpu.map((load, t) => costAt(curves[t], load));

  const random = randomStream('annealing', attempt);
  const movable = new Int32Array(size.length);
  const shifts = new Float64Array(MAX_TERMS);
  const exchange = (s: number, t: number, allowedRise: number): void => {
    let count = 0;
    for (let task = 0; task < size.length; task++)
      if (isOn[s][task] !== isOn[t][task] && isOpen[s][task] && isOpen[t][task]) movable[count++] = task;
    if (count === 0) return;
    for (; count > MAX_TERMS; count--) movable[Math.floor(random() * count)] = movable[count - 1];
    for (let k = 0; k < count; k++) shifts[k] = isOn[s][movable[k]] ? size[movable[k]] : -size[movable[k]];
    const ideal = bestShare(curves[s], curves[t], cpu[s] + cpu[t]) - cpu[t];
    let most = cost[s] + cost[t] + allowedRise;
    let chosen: Subset | undefined;
    for (const subset of nearestSums(shifts, count, ideal)) {
      if (subset.mask === 0) continue;
      const after = costAt(curves[s], cpu[s] - subset.sum) + costAt(curves[t], cpu[t] + subset.sum);
      if (after > most) continue;
      most = after;
      chosen = subset;
    }
    if (!chosen) return;
    for (let k = 0; k < count; k++) {
      isOn[s][movable[k]] ^= (chosen.mask >> k) & 1;
      isOn[t][movable[k]] ^= (chosen.mask >> k) & 1;
    }
    cost[s] = costAt(curves[s], (cpu[s] -= chosen.sum));
    cost[t] = costAt(curves[t], (cpu[t] += chosen.sum));
  };

  const steps = cpu.length;
  for (let done = 0; done < exchanges; done++) {
    const left = 1 - done / exchanges;
    const s = Math.floor(random() * steps);
    const t = (s + 1 + Math.floor(random() * (steps - 1))) % steps;
    exchange(s, t, heat * left * left * left * random() + ROUNDING * steepest);
  }
  return cpu.every((load) => isAllowedCpu(workload, load)) ? isOn : undefined;
}
