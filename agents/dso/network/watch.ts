import { toMegawatts } from '../../../protocol/values.js';
import { type Exchange, watchesFeeder } from '../exchange.js';
import type { MarketDay } from '../market-day.js';
import { type Answer, totalsOf } from '../totals.js';
import { type Check, constraintsOf, isSafe } from './network.js';

/** A day whose journal notes how many steps each round violates, also where it keeps only totals. */
export interface Watch {
  market: MarketDay;
  /** Of a round that is replayed or was just played. Nothing where the DSO has not seen its trades. */
  violatedIn(round: Exchange): number | undefined;
}

export function watchFeeder(market: MarketDay): Watch {
  const { game, journal } = market;
  if (!game.network || !watchesFeeder(game)) return { market, violatedIn: () => undefined };
  const constraints = constraintsOf(game.network);
  const counts = new WeakMap<Answer, number | undefined>();

  function count(answer: Answer): number | undefined {
    if (!('replies' in answer)) return undefined;
    const checkOf = (t: number): Check | undefined =>
      constraints.check(
        t,
        answer.replies.map(({ watts }) => toMegawatts(watts[t])),
      );
    return game.grid.buyPrice.filter((_, t) => !isSafe(checkOf(t))).length;
  }
  const violatedIn = ({ violatedSteps, received }: Exchange): number | undefined =>
    violatedSteps ?? counts.get(received) ?? count(received);

  return {
    violatedIn,
    market: {
      ...market,
      async ask(request, personal, keepsEach) {
        const isLimited = request.type === 'tariff' && personal?.[0].limits !== undefined;
        if (!isLimited) return market.ask(request, personal, keepsEach);
        const whole = await market.ask(request, personal, true);
        const answer = keepsEach ? whole : { totals: totalsOf(whole) };
        counts.set(answer, count(whole));
        return answer;
      },
      journal: {
        past: journal.past,
        append: (line) =>
          journal.append(line.kind === 'round' ? { ...line, violatedSteps: violatedIn(line) } : line),
      },
    },
  };
}
