// The states that a party has committed to under `carryOver`. They are written down before the reply that commits them.
import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { Refusal } from '../../protocol/envelope.js';
import { type LedgerOf, openLedgerOf } from './ledger.js';

const entrySchema = z.strictObject({
  version: z.literal(1),
  day: z.int().min(0),
  chain: z.string(),
  /** At the day's end. */
  state: z.record(z.string(), z.unknown()),
});
export type StateLog = LedgerOf<z.infer<typeof entrySchema>>;

export function stateFileName(id: string): string {
  return `ledger-${id}.states.jsonl`;
}

export function openStateLog(file: string): StateLog {
  return openLedgerOf(file, entrySchema);
}

export interface Chains<State> {
  /** What the day before left in this chain. The first day has nothing. */
  startOf(day: number, chain: string): State | undefined;
  commit(day: number, chain: string, state: State): void;
}

export function openChains<State extends Record<string, unknown>>(id: string, log: StateLog): Chains<State> {
  const states = new Map(log.past.map(({ day, chain, state }) => [`${day} ${chain}`, state as State]));
  return {
    startOf(day, chain) {
      const start = states.get(`${day - 1} ${chain}`);
      if (start || day === 0) return start;
      throw new Refusal(
        'state-unknown',
        `${stateFileName(id)} has no state for day ${day} of the chain ${chain}`,
      );
    },
    commit(day, chain, state) {
      if (isDeepStrictEqual(states.get(`${day} ${chain}`), state)) return;
      log.append({ version: 1, day, chain, state });
      states.set(`${day} ${chain}`, state);
    },
  };
}
