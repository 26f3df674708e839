import { z } from 'zod';

const seconds = z.number().positive();

export const deadlinesSchema = z.strictObject({
  joinSeconds: seconds
    .default(600)
    .describe('For the broker, a first sign of a party, or a caller that went quiet'),
  silenceSeconds: seconds.default(60).describe('For a party that was there and has stopped answering'),
  workSeconds: seconds.default(3600).describe('For one request, however busy the party says it is'),
});
export type Deadlines = z.infer<typeof deadlinesSchema>;

/**
 * Calls `onTick` with the seconds counted so far. It counts ticks, not wall time, so that a process which was
 * itself suspended or busy does not blame the others for that time.
 */
export function startTicker(intervalSeconds: number, onTick: (now: number) => void): () => void {
  let ticks = 0;
  const timer = setInterval(() => onTick(++ticks * intervalSeconds), intervalSeconds * 1000);
  return () => clearInterval(timer);
}
