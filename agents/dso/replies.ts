import { FinalError, RunError } from '../../protocol/errors.js';
import { type MarketReply, type MarketRequest, quantityCount } from '../../protocol/market.js';
import { addWords, maskedWordCount, toWords } from '../../protocol/masked.js';
import { readingsOf } from '../../protocol/tariff.js';
import type { Game } from './game.js';
import { addWatts, type Answer, exactly, noTotals, type Totals } from './totals.js';

/** Why a well-formed reply still does not answer the request, if it does not. A pool's is due to have this `roll`. */
export function findMisfit(
  { privacy }: Game,
  request: MarketRequest,
  reply: MarketReply,
  roll?: string,
): string | undefined {
  if (reply.type !== (roll ? 'sum' : privacy.mode === 'open' ? 'quantities' : 'masked'))
    return `"${reply.type}" does not fit ${roll ? 'a pool' : `${privacy.mode} mode`}`;
  if (reply.type === 'sum' && reply.roll !== roll) return 'the sum does not count each of its VPPs once';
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
  if (keepsEach && game.privacy.mode === 'open') {
    const replies = game.vpps.map((id) => ({ id, watts: [] as number[] }));
    return {
      take: (reply, place) => 'watts' in reply && (replies[place].watts = reply.watts),
      answer() {
        if (replies.every(({ watts }) => watts.length > 0)) return { replies };
        throw new FinalError('the journal keeps single replies, which pools do not give. Use another folder');
      },
    };
  }
  const [sum, totals] = [new BigInt64Array(maskedWordCount(count)), noTotals(count)];
  return {
    take(reply) {
      if ('watts' in reply) addWatts(totals, reply.watts);
      else addWords(sum, toWords(Buffer.from(reply.words, 'base64')), 1);
    },
    answer() {
      const summed = unmask(sum);
      for (const side of ['positive', 'negative'] as const)
        summed[side].forEach((watts, k) => (totals[side][k] += watts));
      return { totals: exactly(totals) };
    },
  };
}
