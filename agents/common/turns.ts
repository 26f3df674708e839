import { setImmediate } from 'node:timers/promises';

const SLICE_MS = 50;

/**
 * The returned function lets its callers go on one after another, with a pause for messages after each slice of time.
 * So a host answers the broker however much work its parties have queued.
 */
export function takeTurns(): () => Promise<void> {
  let last = Promise.resolve();
  let due = 0;
  async function pauseIfDue(): Promise<void> {
    if (performance.now() < due) return;
    await setImmediate();
    due = performance.now() + SLICE_MS;
  }
  return () => (last = last.then(pauseIfDue));
}
