import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readHosts, RESERVED_CPUS, tasksNeededBy } from './placement.js';

const JOB = fileURLToPath(new URL('./job.js', import.meta.url));

function shellWord(text: string): string {
  return /^[\w./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** The count is not in the script, where it would win over a user's --ntasks-per-node. */
export function submitCommand(script: string): string {
  return `sbatch --ntasks=${tasksNeededBy(readHosts(dirname(script))) + RESERVED_CPUS} ${shellWord(script)}`;
}

/** Slurm runs a copy of this script, so every path is absolute. No path is in a directive, where quoting differs. */
export function batchScript(run: string, tasks: number, folder: string, natsServer: string): string {
  return `#!/bin/sh
# Submit this with sbatch, and again to resume. Options on sbatch's command line win over those here.
# --ntasks=${tasks + RESERVED_CPUS} gives each host of VPPs, the DSO and the broker a CPU. Or use --nodes with --ntasks-per-node.
#SBATCH --job-name=stackelgrid-${run}
#SBATCH --dependency=singleton
#SBATCH --mincpus=${RESERVED_CPUS + 1}
#SBATCH --open-mode=append

# Every node must see these paths.
folder=${shellWord(folder)}
node=${shellWord(process.execPath)}
job=${shellWord(JOB)}
broker=${shellWord(natsServer)}

export STACKELGRID_NATS_SERVER="\${STACKELGRID_NATS_SERVER:-$broker}"
exec "$node" "$job" "$folder" --reserve=${RESERVED_CPUS} "$@"
`;
}
