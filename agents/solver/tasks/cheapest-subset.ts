import { CPU_TOLERANCE, type Workload } from '../../../protocol/workload.js';
import { times } from '../../common/numbers.js';
import type { PatternSearch } from '../integer/hints.js';

/** Each half of the tasks has up to 2^13 subsets. With more tasks, steps fill so well that this adds little. */
export const MAX_PRICED_TASKS = 26;

/** Costs this close count as equal on a shortlist. */
const TIE_WIDTH = 1e-9;

/** A number in [0, 1) that looks unrelated to the mask. */
function scramble(mask: number): number {
  const mixed = Math.imul(mask, 0x9e3779b1);
  return (Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 0) / 0x1_0000_0000;
}

/** The sum of each subset of `values`, indexed by its bit mask. */
function subsetSums(values: readonly number[]): Float64Array {
  const sums = new Float64Array(1 << values.length);
  values.forEach((value, bit) => {
    for (let mask = 0; mask < 1 << bit; mask++) sums[mask + (1 << bit)] = sums[mask] + value;
  });
  return sums;
}

/** Searches the sets of tasks that may run together, exactly, by meeting in the middle. */
export function subsetSearch(workload: Workload): PatternSearch {
  const { tasks, minUtilization, maxUtilization } = workload;
  const middle = tasks.length >> 1;
  const halves = (values: readonly number[]): Float64Array[] =>
    [values.slice(0, middle), values.slice(middle)].map(subsetSums);
  const [leftCpu, rightCpu] = halves(tasks.map((task) => task.cpu));
  const falling = times(leftCpu.length, (mask) => mask).sort((a, b) => leftCpu[b] - leftCpu[a]);
  const rising = times(rightCpu.length, (mask) => mask).sort((a, b) => rightCpu[a] - rightCpu[b]);
  const queue = new Int32Array(rising.length);
  const membersOf = (mask: number): number[] =>
    tasks.flatMap((_, task) => ((mask >> task) & 1 ? [task] : []));

  const cheapest: PatternSearch['cheapest'] = (costs) => {
    const [leftCost, rightCost] = halves(costs);
    let least = Infinity;
    let chosen = 0;
    // The right halves that fit form a window that only moves up; the queue keeps its cheapest in front.
    let [head, tail, next] = [0, 0, 0];
    for (const left of falling) {
      const most = maxUtilization + CPU_TOLERANCE - leftCpu[left];
      for (; next < rising.length && rightCpu[rising[next]] <= most; next++) {
        while (tail > head && rightCost[queue[tail - 1]] >= rightCost[rising[next]]) tail--;
        queue[tail++] = rising[next];
      }
      while (head < tail && leftCpu[left] + rightCpu[queue[head]] < minUtilization - CPU_TOLERANCE) head++;
      if (head < tail && leftCost[left] + rightCost[queue[head]] < least) {
        least = leftCost[left] + rightCost[queue[head]];
        chosen = left | (queue[head] << middle);
      }
    }
    return least < Infinity ? membersOf(chosen) : undefined;
  };

  const shortlist: PatternSearch['shortlist'] = (costs, limit, count) => {
    const [leftCost, rightCost] = halves(costs);
    const leastUpTo = new Float64Array(rising.length);
    rising.forEach(
      (right, k) => (leastUpTo[k] = Math.min(rightCost[right], k > 0 ? leastUpTo[k - 1] : Infinity)),
    );
    const found: { mask: number; cost: number }[] = [];
    let below = limit;
    const shorten = (): void => {
      if (found.length > count) below = found.sort((a, b) => a.cost - b.cost).splice(count)[0].cost;
    };
    let next = 0;
    for (const left of falling) {
      const most = maxUtilization + CPU_TOLERANCE - leftCpu[left];
      while (next < rising.length && rightCpu[rising[next]] <= most) next++;
      for (let k = next - 1; k >= 0 && leftCost[left] + leastUpTo[k] < below + TIE_WIDTH; k--) {
        if (leftCpu[left] + rightCpu[rising[k]] < minUtilization - CPU_TOLERANCE) break;
        const mask = left | (rising[k] << middle);
        // Round CPU shares tie by the thousand. Kept in the order found, they would all hold the same tasks.
        const cost = leftCost[left] + rightCost[rising[k]] - TIE_WIDTH * scramble(mask);
        if (cost < below) found.push({ mask, cost });
      }
      if (found.length > 2 * count) shorten();
    }
    shorten();
    return { patterns: found.map(({ mask }) => membersOf(mask)), below };
  };

  return { cheapest, shortlist };
}

/** A step is open to one day's tasks at most, so only those are searched. `days` lists their positions. */
export function searchByDay(workload: Workload, days: readonly number[][]): PatternSearch {
  if (days.length === 1) return subsetSearch(workload);
  const searches = days.map((day) => ({
    day,
    search: subsetSearch({ ...workload, tasks: day.map((task) => workload.tasks[task]) }),
  }));
  const openAt = (costs: readonly number[]): (typeof searches)[number] =>
    searches.find(({ day }) => day.some((task) => costs[task] < Infinity)) ?? searches[0];
  return {
    cheapest(costs) {
      const { day, search } = openAt(costs);
      return search.cheapest(day.map((task) => costs[task]))?.map((k) => day[k]);
    },
    shortlist(costs, limit, count) {
      const { day, search } = openAt(costs);
      const own = day.map((task) => costs[task]);
      const { patterns, below } = search.shortlist(own, limit, count);
      return { patterns: patterns.map((members) => members.map((k) => day[k])), below };
    },
  };
}
