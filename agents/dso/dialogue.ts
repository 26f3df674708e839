import { type Content, seal } from '../../protocol/envelope.js';
import { FinalError } from '../../protocol/errors.js';
import type { MarketRequest } from '../../protocol/market.js';
import type { Personal } from '../../protocol/personal.js';
import { EDITION } from '../../protocol/values.js';
import { deriveSeed } from '../common/random.js';
import { type Exchange, JOURNAL_VERSION, needsEachReply } from './exchange.js';
import { keepsOnlyTotals } from './game.js';
import type { MarketDay } from './market-day.js';
import type { Envelope } from './network/envelope.js';

/** What a journal's line says besides the request and the answer. */
export type Remarks = Pick<
  Exchange,
  'round' | 'choice' | 'estimate' | 'walkedAway' | 'values' | 'surcharges'
>;

/** Asks and writes the journal, or replays what it already holds. */
export interface Dialogue {
  /** Whether the journal holds totals only. One that was begun stays as it is. */
  isSummary: boolean;
  exchange(kind: Exchange['kind'], content: Content<MarketRequest>, remarks?: Remarks): Promise<Exchange>;
  /** The journal's next line, while it is being replayed. */
  upcoming(): Exchange | undefined;
  /** From now on, every request is within these limits. */
  impose(envelope: Envelope): void;
}

export function openDialogue(market: MarketDay): Dialogue {
  const { game, fingerprint, day, journal } = market;
  const [first] = journal.past;
  const isSummary = keepsOnlyTotals(first?.game ?? game);
  // A VPP masks no second answer to a request, so one that another edition may have answered gets a new id.
  // Under noise that would cost budget.
  const isTakenOver = first && first.edition !== EDITION && game.privacy.mode === 'secure-sum';
  let position = 0;
  let imposed: { envelope: Envelope; position: number; personal: Personal[] } | undefined;
  return {
    isSummary,
    upcoming: () => journal.past.at(position),
    impose(envelope) {
      imposed = { envelope, position, personal: envelope.limits.map((limits) => ({ limits })) };
    },
    async exchange(kind, content, remarks = {}) {
      const index = position++;
      const replayed = journal.past.at(index);
      if (replayed?.kind === kind) return replayed;
      if (replayed)
        throw new FinalError(`line ${index + 1} of the journal is a ${replayed.kind}, but a ${kind} is due`);
      const isAgreed = imposed && game.envelope !== undefined;
      const personal = isAgreed
        ? undefined
        : (imposed?.personal ?? remarks.surcharges?.map((surcharge) => ({ surcharge })));
      // The id must cover each VPP's own part too.
      const mark = personal ? deriveSeed(personal).slice(0, 16) : isTakenOver && `edition${EDITION}`;
      const label = mark ? `${index}-${mark}` : String(index);
      const sent: MarketRequest = seal(label, {
        day,
        ...content,
        ...(isAgreed && { isLimited: true as const }),
      });
      const received = await market.ask(sent, personal, !isSummary || needsEachReply({ kind }));
      const played: Exchange = {
        version: JOURNAL_VERSION,
        kind,
        ...remarks,
        ...(index === 0 && { fingerprint, game, edition: EDITION }),
        ...(index === imposed?.position && !isAgreed && { envelope: imposed.envelope }),
        sent,
        received,
      };
      await journal.append(played);
      return played;
    },
  };
}
