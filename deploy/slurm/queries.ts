import { execFileSync } from 'node:child_process';
import { hostname } from 'node:os';
import { messageOf, RunError } from '../../protocol/errors.js';

const QUERY_MS = 120_000;

function query(program: string, ...args: string[]): string {
  // A user's own defaults for squeue could hide a job.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('SQUEUE_')));
  try {
    return execFileSync(program, args, { env, encoding: 'utf8', stdio: 'pipe', timeout: QUERY_MS });
  } catch (error) {
    throw new RunError(`cannot ask Slurm: ${messageOf(error).trim()}`, { cause: error });
  }
}

/** The state of each of this user's jobs that has processes, by id. */
export function liveJobs(): Map<string, string> {
  const states = '--states=RUNNING,SUSPENDED,STOPPED,COMPLETING';
  const table = query(
    'squeue',
    '--all',
    '--noheader',
    `--user=${process.getuid?.()}`,
    states,
    '--format=%A %T',
  );
  return new Map([...table.matchAll(/(\d+) (\w+)/g)].map(([, id, state]) => [id, state]));
}

/** Where other nodes reach this one. A node's name in Slurm need not resolve, and a site may hide its address. */
export function ownAddress(): string {
  try {
    const node = query('scontrol', 'show', 'node', process.env.SLURMD_NODENAME ?? hostname());
    return /NodeAddr=([\w.-]+)\s/.exec(node)?.[1] ?? hostname();
  } catch {
    return hostname();
  }
}
