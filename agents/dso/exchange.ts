import { z } from 'zod';
import { marketRequestSchema } from '../../protocol/market.js';
import { gameSchema } from './game.js';
import { answerSchema } from './totals.js';

export const JOURNAL_VERSION = 1;

/** One line of the journal: what the DSO sent, and what it got back. */
export const exchangeSchema = z.strictObject({
  version: z.literal(JOURNAL_VERSION),
  kind: z.enum(['baseline', 'round', 'evaluation', 'settlement', 'steering']),
  /** Of a round, its number from 1; of a settlement or steering, the round whose tariff it tries. */
  round: z.int().min(1).optional(),
  /** Beside the chosen round: its revenue as the search estimates it, if that is not simply what the round showed. */
  estimate: z.number().optional(),
  /** On the last line, unless they are the revenues: the objective's value of each round, or null if it has none. */
  values: z.array(z.number().nullable()).optional(),
  /** The first line says which game this is. */
  fingerprint: z.string().optional(),
  game: gameSchema.optional(),
  sent: marketRequestSchema,
  received: answerSchema,
});
export type Exchange = z.infer<typeof exchangeSchema>;

export interface Journal {
  /** The exchanges of an interrupted game, which are replayed instead of being asked again. */
  past: readonly Exchange[];
  append(exchange: Exchange): void;
}
