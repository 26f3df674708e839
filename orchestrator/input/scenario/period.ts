import { dateSchema } from '../../../agents/common/config.js';
import { times } from '../../../agents/common/numbers.js';
import { InputError } from '../../../protocol/errors.js';
import { LIMITS } from '../../../protocol/limits.js';
import { dateOf, DAY } from '../series/time/stamps.js';

export interface DateRange {
  from: string;
  to: string;
}

export function checkDate(name: string, date: string): void {
  if (dateSchema.safeParse(date).success) return;
  throw new InputError(`${name} is ${JSON.stringify(date)}, but must be a date such as 2024-05-12`);
}

/** Every date of a period, both ends included. */
export function datesOf({ from, to }: DateRange): string[] {
  checkDate("the period's start (from)", from);
  checkDate("the period's end (to)", to);
  const first = Date.parse(from);
  const count = (Date.parse(to) - first) / DAY + 1;
  if (count < 1) throw new InputError(`the period from ${from} to ${to} ends before it starts. Swap the two`);
  if (count > LIMITS.days) {
    throw new InputError(
      `the period from ${from} to ${to} has ${count} days, but may have at most ${LIMITS.days}. Split it`,
    );
  }
  return times(count, (i) => dateOf(first + i * DAY));
}
