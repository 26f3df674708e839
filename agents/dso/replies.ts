import { RunError } from '../../protocol/errors.js';
import { type MarketReply, type MarketRequest, quantityCount } from '../../protocol/market.js';
import { addWords, maskedWordCount, toWords } from '../../protocol/masked.js';
import { readingsOf } from '../../protocol/tariff.js';
import type { Game } from './game.js';
import { addWatts, type Answer, exactly, noTotals, type Totals } from './totals.js';

/** Why a well-formed reply still does not answer the request, if it does not. */
export function findMisfit(
  { privacy }: Game,
  request: MarketRequest,
  reply: MarketReply,
): string | undefined {
  if ((reply.type === 'quantities') !== (privacy.mode === 'open'))
    return `"${reply.type}" does not fit ${privacy.mode} mode`;
  const count = quantityCount(request);
  if (reply.type === 'quantities') {
    const { watts } = reply;
    if (watts.length !== count) return `watts has ${watts.length} values, not ${count}`;
    const steps = request.tariff.buyPrice.length;
    if (request.type !== 'tariff' || count === steps) return undefined;
    const k = readingsOf(request.tariff, watts.slice(0, steps)).findIndex((due, k) => due !== watts[k]);
    return k < 0 ? undefined : `watts[${k}] is not the reading that its trades give`;
  }
  const [bytes, expected] = [Buffer.byteLength(reply.words, 'base64'), 8 * maskedWordCount(count)];
  return bytes === expected ? undefined : `words has ${bytes} bytes, not ${expected}`;
}

function unmask(sum: BigInt64Array): Totals {
  const values = Array.from(sum, Number);
  if (values.pop() !== 0)
    throw new RunError("the VPPs' masks do not cancel: their folders come from different deployments");
  if (!values.every(Number.isSafeInteger))
    throw new RunError('the totals are too large to be summed exactly in watts');
  return { positive: values.slice(0, values.length / 2), negative: values.slice(values.length / 2) };
}

/** Takes one fitting reply per VPP, in any order. */
export interface Collector {
  take(reply: MarketReply, place: number): void;
  answer(): Answer;
}

/** Sums the replies as they come, unless they are open and each is to be kept. */
export function collectReplies(game: Game, request: MarketRequest, keepsEach: boolean): Collector {
  const count = quantityCount(request);
  if (game.privacy.mode !== 'open') {
    const sum = new BigInt64Array(maskedWordCount(count));
    return {
      take: (reply) => 'words' in reply && addWords(sum, toWords(Buffer.from(reply.words, 'base64')), 1),
      answer: () => ({ totals: unmask(sum) }),
    };
  }
  if (keepsEach) {
    const replies = game.vpps.map((id) => ({ id, watts: [] as number[] }));
    return {
      take: (reply, place) => 'watts' in reply && (replies[place].watts = reply.watts),
      answer: () => ({ replies }),
    };
  }
  const totals = noTotals(count);
  return {
    take: (reply) => 'watts' in reply && addWatts(totals, reply.watts),
    answer: () => ({ totals: exactly(totals) }),
  };
}
