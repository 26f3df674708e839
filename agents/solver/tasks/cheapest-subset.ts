import { CPU_TOLERANCE, type Workload } from '../../../protocol/workload.js';
import { times } from '../../common/numbers.js';

/** Each half of the tasks has up to 2^13 subsets. With more tasks, steps fill so well that this adds little. */
export const MAX_PRICED_TASKS = 26;

/** The sum of each subset of `values`, indexed by its bit mask. */
function subsetSums(values: readonly number[]): Float64Array {
  const sums = new Float64Array(1 << values.length);
  values.forEach((value, bit) => {
    for (let mask = 0; mask < 1 << bit; mask++) sums[mask + (1 << bit)] = sums[mask] + value;
  });
  return sums;
}

/** Finds the tasks of least total cost that may run together, exactly, by meeting in the middle. */
export function subsetPricer(workload: Workload): (costs: readonly number[]) => number[] | undefined {
  const { tasks, minUtilization, maxUtilization } = workload;
  const middle = tasks.length >> 1;
  const halves = (values: readonly number[]): Float64Array[] =>
    [values.slice(0, middle), values.slice(middle)].map(subsetSums);
  const [leftCpu, rightCpu] = halves(tasks.map((task) => task.cpu));
  const falling = times(leftCpu.length, (mask) => mask).sort((a, b) => leftCpu[b] - leftCpu[a]);
  const rising = times(rightCpu.length, (mask) => mask).sort((a, b) => rightCpu[a] - rightCpu[b]);
  const queue = new Int32Array(rising.length);

  return (costs) => {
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
    return least < Infinity ? tasks.flatMap((_, task) => ((chosen >> task) & 1 ? [task] : [])) : undefined;
  };
}
