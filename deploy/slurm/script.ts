import { fileURLToPath } from 'node:url';

const JOB = fileURLToPath(new URL('./job.js', import.meta.url));

export function shellWord(text: string): string {
  return /^[\w./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** Slurm runs a copy of this script, so every path is absolute. No path is in a directive, where quoting differs. */
export function batchScript(run: string, tasks: number, folder: string, natsServer: string): string {
  return `#!/bin/sh
# Submit this with sbatch, and again to resume. Options on sbatch's command line win over those here.
#SBATCH --job-name=stackelgrid-${run}
#SBATCH --dependency=singleton
#SBATCH --ntasks=${tasks}
#SBATCH --open-mode=append

# Every node must see these paths.
folder=${shellWord(folder)}
node=${shellWord(process.execPath)}
job=${shellWord(JOB)}
broker=${shellWord(natsServer)}

export STACKELGRID_NATS_SERVER="\${STACKELGRID_NATS_SERVER:-$broker}"
exec "$node" "$job" "$folder" "$@"
`;
}
