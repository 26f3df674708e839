import { z } from 'zod';
import { FinalError } from '../../protocol/errors.js';
import { idSchema, toMegawatts } from '../../protocol/values.js';
import { zeros } from '../common/numbers.js';

const watts = z.array(z.int());

/** Sums over the VPPs, in watts: purchases and sales, or shortages and surpluses. */
const totalsSchema = z.strictObject({ positive: watts, negative: watts });
export type Totals = z.infer<typeof totalsSchema>;

/** What the DSO learns from one exchange. */
export const answerSchema = z.union([
  z.strictObject({ replies: z.array(z.strictObject({ id: idSchema, watts })) }),
  z.strictObject({ totals: totalsSchema }),
]);
export type Answer = z.infer<typeof answerSchema>;

export function totalsOf(answer: Answer): Totals {
  if ('totals' in answer) return answer.totals;
  const { length } = answer.replies[0].watts;
  const positive = zeros(length);
  const negative = zeros(length);
  for (const reply of answer.replies) {
    reply.watts.forEach((value, k) => (value > 0 ? (positive[k] += value) : (negative[k] -= value)));
  }
  if (![...positive, ...negative].every(Number.isSafeInteger)) {
    throw new FinalError('the total trade is too large to be summed exactly in watts');
  }
  return { positive, negative };
}

/** Total purchases `B` and sales `S` per step, in MW. */
export interface Trades {
  purchases: number[];
  sales: number[];
}

export function tradesOf(answer: Answer): Trades {
  const { positive, negative } = totalsOf(answer);
  return { purchases: positive.map(toMegawatts), sales: negative.map(toMegawatts) };
}
