// Which of a job's tasks serve the hosts, and which leave their CPUs to the DSO, the broker and the merge.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { clamp, times } from '../../agents/common/numbers.js';
import { HOSTS_FILE } from './layout.js';

/** One for the DSO and one for the broker. The merge follows them. */
export const RESERVED_CPUS = 2;

const hostSchema = z.object({ name: z.string(), role: z.string() });
type Host = z.infer<typeof hostSchema>;

export function readHosts(folder: string): Host[] {
  return z.array(hostSchema).parse(JSON.parse(readFileSync(join(folder, HOSTS_FILE), 'utf8')));
}

/** A data center and its VPP take turns at working, so data centers need no tasks of their own. Nor do the few VPPs beside pools. */
export function tasksNeededBy(hosts: readonly Host[]): number {
  return Math.max(...['vpp', 'pool'].map((kind) => hosts.filter(({ role }) => role === kind).length));
}

/** A count for each node, from Slurm's short form such as `4(x2),1`. */
export function perNode(counts: string = '1'): number[] {
  return [...counts.matchAll(/(\d+)(?:\(x(\d+)\))?/g)].flatMap(([, count, nodes = '1']) =>
    times(Number(nodes), () => Number(count)),
  );
}

/** A task by its node's place in the job, and its own on that node. */
export type Slot = [node: number, task: number];

/** The tasks that serve hosts, going round the nodes. The first node keeps `reserved` CPUs free, unless no task would be left. */
export function servingSlots(env: Record<string, string | undefined>, reserved: number): Slot[] {
  const tasks = perNode(env.SLURM_STEP_TASKS_PER_NODE);
  const [cpus] = perNode(env.SLURM_JOB_CPUS_PER_NODE);
  const room = Math.floor((cpus - reserved) / Number(env.SLURM_CPUS_PER_TASK ?? 1));
  tasks[0] = clamp(room, tasks.length > 1 ? 0 : 1, tasks[0]);
  return tasks
    .flatMap((count, node) => times(count, (task): Slot => [node, task]))
    .sort((a, b) => a[1] - b[1]);
}
