import { type ChildProcess, spawn } from 'node:child_process';
import { printable } from '../../orchestrator/report/terminal.js';
import { COMMAND } from '../../orchestrator/swarm/agent-job.js';
import { exitCodeOf, messageOf, RunError } from '../../protocol/errors.js';

export function startCommand(
  args: readonly string[],
  stdout: 'inherit' | 'ignore' = 'inherit',
): ChildProcess {
  const child = spawn(process.execPath, [COMMAND, ...args], { stdio: ['ignore', stdout, 'inherit'] });
  process.once('exit', () => child.kill('SIGKILL'));
  return child;
}

/** Resolves if the process ends well, and else rejects with its name. */
export function success(name: string, child: ChildProcess): Promise<void> {
  return new Promise((resolve, reject) => {
    child.once('error', (error) => reject(new RunError(`${name} could not be started: ${error.message}`)));
    child.once('exit', (code, signal) =>
      code === 0 ? resolve() : reject(new RunError(`${name} failed (${signal ?? `exit code ${code}`})`)),
    );
  });
}

/** Runs a program's work, and exits as the commands do. */
export async function exitAfter(work: () => Promise<void>): Promise<never> {
  try {
    await work();
    process.exit(0);
  } catch (error) {
    console.error(`error: ${printable(messageOf(error))}`);
    process.exit(exitCodeOf(error));
  }
}
