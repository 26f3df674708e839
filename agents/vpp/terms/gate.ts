import { z } from 'zod';
import { Refusal } from '../../../protocol/envelope.js';
import type { MarketRequest } from '../../../protocol/market.js';
import { type LedgerOf, openLedgerOf } from '../../common/ledger.js';
import { oncePer } from '../../common/once.js';
import { chargesOf, type CountName, countNameSchema, findBreach, type Terms } from './terms.js';

const entrySchema = z.strictObject({
  version: z.literal(1),
  day: z.int().min(0),
  charges: z.array(z.strictObject({ count: countNameSchema, question: z.string() })),
});

/** The questions that a VPP has let in so far. */
export type Tally = LedgerOf<z.infer<typeof entrySchema>>;

export function tallyFileName(id: string): string {
  return `ledger-${id}.terms.jsonl`;
}

export function openTally(file: string): Tally {
  return openLedgerOf(file, entrySchema);
}

const chargesFor = oncePer(chargesOf);

/** Refuses a request outside its day's terms, and counts any other before it is solved. A day without terms takes all. */
export function createGate(
  days: readonly { terms?: Terms }[],
  tally: Tally,
): (request: MarketRequest) => void {
  const asked = new Map<string, Set<string>>();
  function questionsOf(day: number, count: CountName): Set<string> {
    const key = `${day} ${count}`;
    const questions = asked.get(key) ?? new Set();
    asked.set(key, questions);
    return questions;
  }
  function note({ day, charges }: Tally['past'][number]): void {
    for (const { count, question } of charges) questionsOf(day, count).add(question);
  }
  tally.past.forEach(note);

  return (request) => {
    const { day } = request;
    const { terms } = days[day];
    if (!terms) return;
    const breach = findBreach(terms, request, days.at(day + 1)?.terms);
    if (breach) throw new Refusal('outside-terms', breach);
    const charges = chargesFor(request).filter(
      ({ count, question }) => !questionsOf(day, count).has(question),
    );
    if (charges.length === 0) return;
    for (const { count } of charges) {
      const most = terms.most[count] ?? 0;
      if (questionsOf(day, count).size >= most)
        throw new Refusal('requests-spent', `day ${day} has used up its ${most} agreed ${count}`);
    }
    tally.append({ version: 1, day, charges });
    note({ version: 1, day, charges });
  };
}
