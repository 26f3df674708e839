import { type MarketReply, type MarketRequest, quantityCount } from '../../protocol/market.js';
import type { Game } from './game.js';
import type { Answer } from './totals.js';

/** Why a well-formed reply still does not answer the request, if it does not. */
export function findMisfit(request: MarketRequest, reply: MarketReply): string | undefined {
  const count = quantityCount(request);
  return reply.watts.length === count ? undefined : `watts has ${reply.watts.length} values, not ${count}`;
}

/** `replies` holds one fitting reply per VPP, in the game's order. */
export function combineReplies(game: Game, replies: readonly MarketReply[]): Answer {
  return { replies: replies.map(({ watts }, i) => ({ id: game.vpps[i], watts })) };
}
