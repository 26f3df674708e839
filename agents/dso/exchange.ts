import { z } from 'zod';
import { marketRequestSchema } from '../../protocol/market.js';
import { surchargeSchema } from '../../protocol/personal.js';
import { type Game, gameSchema } from './game.js';
import { type Envelope, envelopeSchema } from './network/envelope.js';
import { answerSchema } from './totals.js';

export const JOURNAL_VERSION = 1;

/** One line of the journal: what the DSO sent, and what it got back. */
export const exchangeSchema = z.strictObject({
  version: z.literal(JOURNAL_VERSION),
  kind: z.enum([
    'baseline',
    'round',
    'evaluation',
    'settlement',
    'steering',
    'unlimited',
    'question',
    'chosen',
    'fallback',
  ]),
  /** Of a round, its number from 1; else the round whose tariff it tries. A day that the search did not see plays that as `chosen`. */
  round: z.int().min(1).optional(),
  /** Under a sheet: the number that this round has for each range. */
  choice: z.array(z.number()).optional(),
  /** Beside the chosen round: its revenue as the search estimates it, if that is not simply what the round showed. */
  estimate: z.number().optional(),
  /** Beside the chosen round: it fell short of `dso.walkAway`, so the baseline is settled in its place. */
  walkedAway: z.literal(true).optional(),
  /** On the last line, unless they are the revenues: the objective's value of each round, or null if it has none. */
  values: z.array(z.number().nullable()).optional(),
  /** The first line says which game this is. */
  fingerprint: z.string().optional(),
  game: gameSchema.optional(),
  edition: z.int().optional(),
  /** Of a question: what each VPP was sent besides. */
  surcharges: z.array(surchargeSchema).optional(),
  /** On the first line after the questions: the limits that each VPP is sent with this and every later request. */
  envelope: envelopeSchema.optional(),
  /** Of a round within a feeder's limits, in open mode: how many steps its trades violate. */
  violatedSteps: z.int().min(0).optional(),
  sent: marketRequestSchema,
  received: answerSchema,
});
export type Exchange = z.infer<typeof exchangeSchema>;

export interface Journal {
  /** The exchanges of an interrupted game, which are replayed instead of being asked again. */
  past: readonly Exchange[];
  append(exchange: Exchange): void | Promise<void>;
}

/** A feeder's limits are found from single replies, also on a resume. All else needs only their totals. */
export function needsEachReply({ kind }: Pick<Exchange, 'kind'>): boolean {
  return kind === 'unlimited' || kind === 'question';
}

/** Whether the DSO sets limits on a feeder and sees each trade, so that it knows which rounds violate it. */
export function watchesFeeder({ network, privacy }: Game): boolean {
  return network?.control === 'limits' && privacy.mode === 'open';
}

/** A watched round whose line lacks its violated steps needs its single replies for them. */
export function needsEachToResume(exchange: Exchange, game: Game): boolean {
  const isUncounted = exchange.kind === 'round' && exchange.violatedSteps === undefined;
  return needsEachReply(exchange) || (isUncounted && watchesFeeder(game));
}

/** A feeder's limits, if they were agreed beforehand or the journal holds them. */
export function envelopeOf(game: Game, exchanges: readonly Exchange[]): Envelope | undefined {
  return game.envelope ?? exchanges.find(({ envelope }) => envelope)?.envelope;
}
