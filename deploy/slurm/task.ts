// What srun starts for each task: `task.js BROKER_URL [KEYS]`, in the deployment's folder.
import { readFileSync } from 'node:fs';
import { z } from 'zod';
import { HOSTS_FILE } from './layout.js';
import { exitAfter, startCommand, success } from './processes.js';

/** The tasks take the hosts in turn, so that a job can resume on an allocation of any size. */
async function serveHosts(url: string, keys?: string): Promise<void> {
  const { SLURM_PROCID: task, SLURM_STEP_NUM_TASKS: tasks, SLURMD_NODENAME: node } = process.env;
  const hosts = z.array(z.array(z.string())).parse(JSON.parse(readFileSync(HOSTS_FILE, 'utf8')));
  const own = hosts.filter((_, i) => i % Number(tasks) === Number(task));
  process.setMaxListeners(own.length + 1);
  await Promise.all(
    own.map((args) => {
      const name = `${args.at(-1)?.split('/')[0]} on ${node}`;
      console.error(`starting ${name}`);
      return success(name, startCommand([...args, '--nats', url, ...(keys ? ['--keys', keys] : [])]));
    }),
  );
}

await exitAfter(() => serveHosts(process.argv[2], process.argv.at(3)));
