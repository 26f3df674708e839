import { z } from 'zod';
import { Refusal } from '../../../protocol/envelope.js';
import { type MarketRequest, surchargeOf } from '../../../protocol/market.js';
import { tariffOf } from '../../../protocol/tariff.js';
import { type LedgerOf, openLedgerOf } from '../../common/ledger.js';
import { oncePer } from '../../common/once.js';
import { deriveSeed } from '../../common/random.js';
import type { Party } from '../request-fault.js';
import { isBaseline } from './baseline.js';
import { chargesOf, type CountName, countNameSchema, findBreach, type Terms } from './terms.js';

const entrySchema = z.strictObject({
  version: z.literal(1),
  day: z.int().min(0),
  charges: z.array(z.strictObject({ count: countNameSchema, question: z.string() })),
  commit: z.strictObject({ chain: z.string(), plan: z.string() }).optional(),
});

type Entry = z.infer<typeof entrySchema>;

/** The questions that a VPP has let in so far. */
export type Tally = LedgerOf<Entry>;

export function tallyFileName(id: string): string {
  return `ledger-${id}.terms.jsonl`;
}

export function openTally(file: string): Tally {
  return openLedgerOf(file, entrySchema);
}

const chargesFor = oncePer(chargesOf);

/** A digest of all in a request that decides the state which it commits. */
function commitOf(request: MarketRequest, terms: Terms): Entry['commit'] {
  const { carry, tariff } = request;
  if (!carry?.commits) return undefined;
  const plan = deriveSeed(tariffOf(tariff), carry.tomorrow, surchargeOf(request), isBaseline(request, terms));
  return { chain: carry.chain, plan };
}

/** Refuses a request outside its day's terms, and counts any other before it is solved. A day without terms takes all. */
export function createGate({ days, isNoisy }: Party, tally: Tally): (request: MarketRequest) => void {
  const asked = new Map<string, Set<string>>();
  const plans = new Map<string, string>();
  function questionsOf(day: number, count: CountName): Set<string> {
    const key = `${day} ${count}`;
    const questions = asked.get(key) ?? new Set();
    asked.set(key, questions);
    return questions;
  }
  function note({ day, charges, commit }: Entry): void {
    for (const { count, question } of charges) questionsOf(day, count).add(question);
    if (commit) plans.set(`${day} ${commit.chain}`, commit.plan);
  }
  tally.past.forEach(note);

  return (request) => {
    const { day } = request;
    const { terms } = days[day];
    if (!terms) return;
    const breach = findBreach(terms, request, days.at(day + 1)?.terms);
    if (breach) throw new Refusal('outside-terms', breach);
    // From a second state, a repeated request would show without noise whether the state changes the trade.
    const commit = isNoisy ? commitOf(request, terms) : undefined;
    const committed = commit && plans.get(`${day} ${commit.chain}`);
    if (committed && committed !== commit.plan)
      throw new Refusal('privacy-refused', `day ${day} of this chain was committed at another tariff`);
    const charges = chargesFor(request).filter(
      ({ count, question }) => !questionsOf(day, count).has(question),
    );
    if (charges.length === 0 && committed === commit?.plan) return;
    for (const { count } of charges) {
      const most = terms.most[count] ?? 0;
      if (questionsOf(day, count).size >= most)
        throw new Refusal('requests-spent', `day ${day} has used up its ${most} agreed ${count}`);
    }
    const entry: Entry = { version: 1, day, charges, ...(commit && { commit }) };
    tally.append(entry);
    note(entry);
  };
}
