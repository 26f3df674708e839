import { RunError } from '../../protocol/errors.js';
import { type MarketReply, type MarketRequest, quantityCount } from '../../protocol/market.js';
import { addWords, maskedWordCount, toWords } from '../../protocol/masked.js';
import type { Game } from './game.js';
import type { Answer, Totals } from './totals.js';

/** Why a well-formed reply still does not answer the request, if it does not. */
export function findMisfit(
  { privacy }: Game,
  request: MarketRequest,
  reply: MarketReply,
): string | undefined {
  if ((reply.type === 'quantities') !== (privacy.mode === 'open'))
    return `"${reply.type}" does not fit ${privacy.mode} mode`;
  const count = quantityCount(request);
  if (reply.type === 'quantities')
    return reply.watts.length === count ? undefined : `watts has ${reply.watts.length} values, not ${count}`;
  const [bytes, expected] = [Buffer.byteLength(reply.words, 'base64'), 8 * maskedWordCount(count)];
  return bytes === expected ? undefined : `words has ${bytes} bytes, not ${expected}`;
}

function unmask(replies: readonly string[]): Totals {
  const [sum, ...others] = replies.map((words) => toWords(Buffer.from(words, 'base64')));
  for (const words of others) addWords(sum, words, 1);
  const values = Array.from(sum, Number);
  if (values.pop() !== 0)
    throw new RunError("the VPPs' masks do not cancel: their folders come from different deployments");
  if (!values.every(Number.isSafeInteger))
    throw new RunError('the totals are too large to be summed exactly in watts');
  return { positive: values.slice(0, values.length / 2), negative: values.slice(values.length / 2) };
}

/** `replies` holds one fitting reply per VPP, in the game's order. */
export function combineReplies(game: Game, replies: readonly MarketReply[]): Answer {
  const masked = replies.flatMap((reply) => (reply.type === 'masked' ? [reply.words] : []));
  if (masked.length > 0) return { totals: unmask(masked) };
  return {
    replies: replies.flatMap((reply, i) =>
      reply.type === 'quantities' ? [{ id: game.vpps[i], watts: reply.watts }] : [],
    ),
  };
}
