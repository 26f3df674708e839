import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';

export const ip = (...args) => execFileSync('ip', args, { encoding: 'utf8' });

/** A network namespace with nothing but loopback, which ends with the test. */
export function addNamespace(t, label) {
  assert.equal(process.getuid(), 0, 'Network namespaces need root');
  const name = `stackelgrid-${process.pid}-${label}`;
  ip('netns', 'add', name);
  t.after(() => ip('netns', 'delete', name));
  ip('-n', name, 'link', 'set', 'lo', 'up');
  return name;
}
