// What srun starts for each task: `task.js BROKER_URL [KEYS]`, in the deployment's folder.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { HOSTS_FILE, PARTIES_FILE } from './layout.js';
import { exitAfter, startCommand, success } from './processes.js';

/** The tasks take the hosts in turn, so that a job can resume on an allocation of any size. */
async function serveHosts(url: string, keys?: string): Promise<void> {
  const { SLURM_PROCID: task, SLURM_STEP_NUM_TASKS: tasks, SLURMD_NODENAME: node } = process.env;
  const hosts = z
    .array(z.object({ name: z.string(), role: z.string() }))
    .parse(JSON.parse(readFileSync(HOSTS_FILE, 'utf8')));
  const own = hosts.filter((_, i) => i % Number(tasks) === Number(task));
  process.setMaxListeners(own.length + 1);
  await Promise.all(
    own.map(({ name, role }) => {
      console.error(`starting ${name} on ${node}`);
      const args = ['agent', role, '--config', join(name, PARTIES_FILE), '--nats', url];
      return success(`${name} on ${node}`, startCommand(keys ? [...args, '--keys', keys] : args));
    }),
  );
}

await exitAfter(() => serveHosts(process.argv[2], process.argv.at(3)));
