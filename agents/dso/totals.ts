import { z } from 'zod';
import { FinalError } from '../../protocol/errors.js';
import { namedTotals, type Rates, readingCount, readingsOf, type Trades } from '../../protocol/tariff.js';
import { idSchema, toWatts } from '../../protocol/values.js';
import { zeros } from '../common/numbers.js';

const watts = z.array(z.int());

/** Sums over the VPPs, in watts: of the positive and the negative readings, or of shortages and surpluses. */
const totalsSchema = z.strictObject({ positive: watts, negative: watts });
export type Totals = z.infer<typeof totalsSchema>;

/** What the DSO learns from one exchange. */
export const answerSchema = z.union([
  z.strictObject({ replies: z.array(z.strictObject({ id: idSchema, watts })) }),
  z.strictObject({ totals: totalsSchema }),
]);
export type Answer = z.infer<typeof answerSchema>;

export function noTotals(length: number): Totals {
  return { positive: zeros(length), negative: zeros(length) };
}

export function addWatts({ positive, negative }: Totals, watts: readonly number[]): void {
  for (let k = 0; k < watts.length; k++) {
    if (watts[k] > 0) positive[k] += watts[k];
    else negative[k] -= watts[k];
  }
}

/** Sums only grow, so if they are exact at the end, they always were. */
export function exactly(totals: Totals): Totals {
  if ([...totals.positive, ...totals.negative].every(Number.isSafeInteger)) return totals;
  throw new FinalError('the total trade is too large to be summed exactly in watts');
}

export function totalsOf(answer: Answer): Totals {
  if ('totals' in answer) return answer.totals;
  const totals = noTotals(answer.replies[0].watts.length);
  for (const reply of answer.replies) addWatts(totals, reply.watts);
  return exactly(totals);
}

/** What the replies to a tariff add up to. */
export function tradesOf({ sent, received }: { sent: { tariff: Rates }; received: Answer }): Trades {
  return namedTotals(sent.tariff, totalsOf(received));
}

/** The same from each VPP's trades in MW. */
export function addUpTrades(tariff: Rates, trades: readonly (readonly number[])[]): Trades {
  const totals = noTotals(readingCount(tariff));
  for (const trade of trades) addWatts(totals, readingsOf(tariff, trade.map(toWatts)));
  return namedTotals(tariff, exactly(totals));
}
