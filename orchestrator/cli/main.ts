#!/usr/bin/env node
import { CommanderError } from 'commander';
import { exitCodeOf, InputError, RunError } from '../../protocol/errors.js';
import { printable } from '../report/terminal.js';
import { createProgram } from './program.js';

function explain(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  const isExpected =
    error instanceof InputError ||
    error instanceof RunError ||
    (error instanceof Error && 'syscall' in error);
  console.error(isExpected ? `error: ${printable(error.message)}` : error);
  return exitCodeOf(error);
}

// A reader such as `head` may close the pipe early.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') process.exit(1);
  });
}

try {
  await createProgram().parseAsync();
} catch (error) {
  const code = explain(error);
  process.exitCode ??= code;
}
// After a failure, connections and timers may still be open.
process.stdout.write('', () => process.stderr.write('', () => process.exit()));
