// What the DSO can ask on one day.
import { dsoRevenue, type Tariff, type Trades } from '../../protocol/tariff.js';
import type { OutcomeName } from '../../protocol/values.js';
import { samplesPerExchange } from './batches.js';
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
  playBaseline(): Promise<Trades>;
  /** Plays the game's given tariff, after its baseline if it has one of its own. */
  evaluate(): Promise<void>;
  playRound(number: number, proposal: Proposal, kind?: 'round' | 'chosen'): Promise<DayRound>;
  steer: Steer;
  /** Settles the baseline and the chosen tariff under uncertain wind, which ends the day. */
  settle(chosen: Tariff, verdict: Remarks): Promise<void>;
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
    content: { tariff: Tariff; outcome: OutcomeName },
    [first, end]: [number, number],
    { values, ...place }: Remarks = {},
  ): Promise<Totals> {
    const terms = settlementTermsOf(game);
    const batch = samplesPerExchange(game, dialogue.isSummary);
    const batches: Totals[] = [];
    for (let firstSample = first; firstSample < end; firstSample += batch) {
      const sampleCount = Math.min(batch, end - firstSample);
      const request = { type: 'settlement', ...content, terms, firstSample, sampleCount } as const;
      const isLast = firstSample + sampleCount === end;
      batches.push(totalsOf((await exchange(kind, request, isLast ? { ...place, values } : place)).received));
    }
    return {
      positive: batches.flatMap(({ positive }) => positive),
      negative: batches.flatMap(({ negative }) => negative),
    };
  }

  return {
    game,
    upcoming,
    begun: journal.past.find(({ kind, round }) => kind === 'settlement' && round !== undefined),
    playBaseline: async () =>
      tradesOf(await exchange('baseline', { type: 'tariff', tariff: baselineOf(game) })),
    async evaluate() {
      const { baseline, evaluate: tariff } = game;
      if (baseline) await exchange('baseline', { type: 'tariff', tariff: baseline, outcome: 'baseline' });
      if (tariff) await exchange('evaluation', { type: 'tariff', tariff, outcome: 'evaluated' });
    },
    async playRound(number, { choice, tariffOn }, kind = 'round') {
      const tariff = tariffOn(game);
      const outcome = number === 1 && kind === 'round' ? 'incentiveOnly' : undefined;
      const played = await exchange(kind, { type: 'tariff', tariff, outcome }, { round: number, choice });
      const trades = tradesOf(played);
      const revenue = dsoRevenue(game.grid, tariff, trades, game.stepMinutes / 60);
      return { number, tariff, ...trades, revenue, violatedSteps: watch.violatedIn(played) };
    },
    steer: ({ tariff, number }, count) =>
      askImbalances('steering', { tariff, outcome: 'optimized' }, [samples, samples + count], {
        round: number,
      }),
    async settle(chosen, verdict) {
      await askImbalances('settlement', { tariff: baselineOf(game), outcome: 'baseline' }, [0, samples]);
      await askImbalances('settlement', { tariff: chosen, outcome: 'optimized' }, [0, samples], verdict);
    },
  };
}
