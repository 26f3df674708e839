// What the DSO can ask on one day.
import { isDeepStrictEqual } from 'node:util';
import { dsoRevenue, type Tariff } from '../../protocol/tariff.js';
import type { OutcomeName } from '../../protocol/values.js';
import { samplesPerExchange } from './batches.js';
import { type CarryField, carryIn, carryInRound, needsFallback } from './chains.js';
import { type Dialogue, openDialogue, type Remarks } from './dialogue.js';
import type { Exchange } from './exchange.js';
import type { Proposal } from './forms/form.js';
import { baselineOf, type Game } from './game.js';
import type { Listeners, MarketDay } from './market-day.js';
import { findEnvelope } from './network/exchanges.js';
import { watchFeeder } from './network/watch.js';
import type { Steer } from './objectives/objective.js';
import type { DayRound } from './rounds.js';
import { settlementTermsOf } from './settlement.js';
import { type Totals, totalsOf, tradesOf } from './totals.js';

export interface OpenDay extends Pick<Dialogue, 'upcoming'> {
  game: Game;
  /** The line with which the settlement of a chosen round began, if the journal has one. */
  begun?: Exchange;
  /** As round 0. */
  playBaseline(): Promise<DayRound>;
  /** What walking away would give, which is the baseline's outcome unless the chains' states differ. */
  playFallback(baseline: DayRound): Promise<DayRound>;
  /** Plays the game's given tariff, after its baseline if it has one of its own. */
  evaluate(): Promise<void>;
  playRound(number: number, proposal: Proposal, kind?: 'round' | 'chosen'): Promise<DayRound>;
  steer: Steer;
  /** Settles the baseline and the chosen tariff under uncertain wind, which ends the day. */
  settle(chosen: Proposal, verdict: Remarks & { round: number }): Promise<void>;
}

/** On a feeder, the day's limits are found first. */
export async function openDay(market: MarketDay, listeners: Listeners): Promise<OpenDay> {
  const { game, journal } = market;
  const { samples } = game.uncertainty;
  const watch = watchFeeder(market);
  const dialogue = openDialogue(watch.market);
  const { exchange, upcoming } = dialogue;
  if (game.network?.control === 'limits')
    dialogue.impose(await findEnvelope(game.network, { ...market, ...listeners }, dialogue));

  /** Asks for imbalances in batches. The last line of all bears the `values`. */
  async function askImbalances(
    kind: 'settlement' | 'steering',
    {
      carry,
      isBaseline,
      ...content
    }: { tariff: Tariff; outcome: OutcomeName } & CarryField & { isBaseline?: true },
    [first, end]: [number, number],
    { values, ...place }: Remarks = {},
  ): Promise<Totals> {
    const terms = settlementTermsOf(game);
    const batch = samplesPerExchange(game, dialogue.isSummary);
    const batches: Totals[] = [];
    for (let firstSample = first; firstSample < end; firstSample += batch) {
      const sampleCount = Math.min(batch, end - firstSample);
      const request = {
        type: 'settlement',
        ...content,
        terms,
        firstSample,
        sampleCount,
        ...(isBaseline && { isBaseline }),
        ...(carry && { carry }),
      } as const;
      const isLast = firstSample + sampleCount === end;
      batches.push(totalsOf((await exchange(kind, request, isLast ? { ...place, values } : place)).received));
    }
    return {
      positive: batches.flatMap(({ positive }) => positive),
      negative: batches.flatMap(({ negative }) => negative),
    };
  }

  function roundOf(number: number, played: Exchange): DayRound {
    const [{ tariff }, trades] = [played.sent, tradesOf(played)];
    return {
      number,
      tariff,
      ...trades,
      revenue: dsoRevenue(game.grid, tariff, trades, game.stepMinutes / 60),
    };
  }

  const baseline = { tariff: baselineOf(game), outcome: 'baseline' } as const;
  const inBaseline = carryIn(market, 'baseline', true);
  const proposals = new Map<number, Proposal>();
  return {
    game,
    upcoming,
    begun: journal.past.find(({ kind, round }) => kind === 'settlement' && round !== undefined),
    playBaseline: async () =>
      roundOf(0, await exchange('baseline', { type: 'tariff', tariff: baseline.tariff, ...inBaseline })),
    async playFallback(played) {
      if (!needsFallback(game)) return played;
      const carry = carryIn(market, 'optimized', false);
      return roundOf(
        0,
        await exchange('fallback', { type: 'tariff', tariff: baseline.tariff, isBaseline: true, ...carry }),
      );
    },
    async evaluate() {
      const { evaluate: tariff } = game;
      const carry = carryIn(market, 'evaluated', true, (next) => next.evaluate);
      if (game.baseline) await exchange('baseline', { type: 'tariff', ...baseline, ...inBaseline });
      if (tariff) await exchange('evaluation', { type: 'tariff', tariff, outcome: 'evaluated', ...carry });
    },
    async playRound(number, proposal, kind = 'round') {
      const tariff = proposal.tariffOn(game);
      // A round that repeats the baseline's tariff repeats round 1, and must not pass for the baseline.
      const isFirst =
        (number === 1 && kind === 'round') || (!game.carryOver && isDeepStrictEqual(tariff, baseline.tariff));
      const outcome = isFirst ? 'incentiveOnly' : undefined;
      const carry = carryInRound(market, number, proposal, false);
      proposals.set(number, proposal);
      const played = await exchange(
        kind,
        { type: 'tariff', tariff, outcome, ...carry },
        { round: number, choice: proposal.choice },
      );
      return { ...roundOf(number, played), violatedSteps: watch.violatedIn(played) };
    },
    steer({ tariff, number }, count) {
      const carry = carryInRound(market, number, proposals.get(number) as Proposal, false);
      return askImbalances(
        'steering',
        { tariff, outcome: 'optimized', ...carry },
        [samples, samples + count],
        { round: number },
      );
    },
    async settle(chosen, verdict) {
      const kept = verdict.walkedAway
        ? {
            tariff: baseline.tariff,
            isBaseline: true as const,
            ...(needsFallback(game) ? carryIn(market, 'optimized', true) : inBaseline),
          }
        : { tariff: chosen.tariffOn(game), ...carryInRound(market, verdict.round, chosen, true) };
      await askImbalances('settlement', { ...baseline, ...inBaseline }, [0, samples]);
      await askImbalances('settlement', { ...kept, outcome: 'optimized' }, [0, samples], verdict);
    },
  };
}
