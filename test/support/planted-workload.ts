import { sum, times } from '../../agents/common/numbers.js';
import { randomStream, shuffled } from '../../agents/common/random.js';

/**
 * Tasks of mixed sizes that are known to fit: they are cut from a schedule. With `isTight`, the CPU limits are that
 * schedule's own highest and lowest load, and it is levelled first, so that few other schedules fit.
 */
export function plantedWorkload(seed, { tasks: count, steps = 24, dt = 1, size = 1, isTight = false }) {
  const random = randomStream('planted', seed);
  const load = times(steps, () => 0);
  const tasks = times(count, () => ({ cpu: 0.2 + random(), length: 1 + Math.floor(random() * 0.6 * steps) }));
  for (const { cpu, length } of tasks.toSorted((a, b) => b.cpu - a.cpu)) {
    const order = shuffled(
      times(steps, (t) => t),
      random,
    ).sort((s, t) => load[s] - load[t]);
    for (const t of order.slice(0, length)) load[t] += cpu;
  }
  const peak = Math.max(...load, isTight ? 0 : sum(load) / steps / 0.6);
  return {
    basePower: 0.2 * size,
    powerAtFullCpu: size,
    minUtilization: isTight ? (0.95 * Math.min(...load)) / peak : 0,
    maxUtilization: 0.95,
    tasks: tasks.map(({ cpu, length }) => ({ cpu: (0.95 * cpu) / peak, hours: length * dt })),
  };
}
