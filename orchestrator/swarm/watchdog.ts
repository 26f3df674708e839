import { spawn } from 'node:child_process';

/**
 * Runs `command` if this process dies before it calls the returned function, even by `kill -9`: a shell waits for
 * the pipe between them to close. Windows has no such shell, and itself ends children that are not detached.
 */
export function ifOrphaned(...command: string[]): () => void {
  if (process.platform === 'win32') return () => undefined;
  const shell = spawn('/bin/sh', ['-c', 'read -r _; "$@"', 'stackelgrid-watchdog', ...command], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  });
  shell.on('error', () => undefined);
  return () => void shell.kill('SIGKILL');
}
