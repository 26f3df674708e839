// What srun starts for each task: `task.js BROKER_URL RESERVED_CPUS [KEYS]`, in the deployment's folder.
import { join } from 'node:path';
import { PARTIES_FILE } from './layout.js';
import { readHosts, servingSlots, tasksNeededBy } from './placement.js';
import { exitAfter, startCommand, success } from './processes.js';

/** The tasks take the hosts in turn, so that a job can resume on an allocation of any size. */
async function serveHosts(url: string, reserved: number, keys?: string): Promise<void> {
  const { SLURM_NODEID, SLURM_LOCALID, SLURMD_NODENAME: node } = process.env;
  const [hosts, slots] = [readHosts('.'), servingSlots(process.env, reserved)];
  const place = slots.findIndex(
    (slot) => slot[0] === Number(SLURM_NODEID) && slot[1] === Number(SLURM_LOCALID),
  );
  const needed = tasksNeededBy(hosts);
  if (place === 0 && slots.length < needed)
    console.error(
      `${needed} hosts of VPPs share ${slots.length} of the job's tasks; sbatch --ntasks=${needed + reserved} gives each its own`,
    );
  const own = hosts.filter((_, i) => i % slots.length === place);
  process.setMaxListeners(own.length + 1);
  await Promise.all(
    own.map(({ name, role }) => {
      console.error(`starting ${name} on ${node}`);
      const args = ['agent', role, '--config', join(name, PARTIES_FILE), '--nats', url];
      return success(`${name} on ${node}`, startCommand(keys ? [...args, '--keys', keys] : args));
    }),
  );
}

await exitAfter(() => serveHosts(process.argv[2], Number(process.argv[3]), process.argv.at(4)));
