import { FinalError } from '../../protocol/errors.js';
import type { OutcomeName, Prices, Tariff } from '../../protocol/values.js';
import { sum } from '../common/numbers.js';
import { randomStream } from '../common/random.js';
import { samplesPerExchange } from './batches.js';
import { type Desk, openDesk, type Progress, type Remarks, type Table } from './desk.js';
import { type Game, type ObjectiveName, objectiveOf } from './game.js';
import { findEnvelope } from './network/exchanges.js';
import { watchFeeder } from './network/watch.js';
import { cooperativeObjective } from './objectives/cooperative.js';
import {
  dayAheadObjective,
  type Objective,
  type Round,
  safestOf,
  type Steer,
  type Verdict,
} from './objectives/objective.js';
import { settledObjective } from './objectives/settled.js';
import { dsoRevenue, findBoundsFault, snapToBand } from './revenue.js';
import { METHODS } from './search/methods.js';
import { settlementTermsOf } from './settlement.js';
import { type Totals, totalsOf, type Trades, tradesOf } from './totals.js';

const OBJECTIVES: Record<ObjectiveName, (game: Game, steer: Steer, upcoming: Desk['upcoming']) => Objective> =
  {
    dayAhead: () => dayAheadObjective,
    settled: settledObjective,
    cooperative: cooperativeObjective,
  };

/** Of equally good tariffs, the one that concedes least also earns most from imbalances. */
function bestOf({ values, candidates }: Verdict, rounds: readonly Round[]): Round {
  const safest = new Set(safestOf(rounds));
  const sure = candidates.filter((round) => safest.has(round));
  const valueOf = ({ number }: Round): number => values[number - 1];
  const spreadOf = ({ tariff }: Round): number => sum(tariff.buyPrice) - sum(tariff.sellPrice);
  return (sure.length > 0 ? sure : [...safest]).reduce((best, round) => {
    const isTie = valueOf(round) === valueOf(best);
    return (isTie ? spreadOf(round) > spreadOf(best) : valueOf(round) > valueOf(best)) ? round : best;
  });
}

/** Plays one day: a feeder's limits, the baseline, the search, and the settlement of both under uncertain wind. */
export async function playGame(table: Table): Promise<void> {
  const { game, journal } = table;
  const { grid, dso, uncertainty } = game;
  const dt = game.stepMinutes / 60;
  const watch = watchFeeder(table);
  const desk = openDesk(watch.table);
  const { exchange } = desk;

  /** Asks for imbalances in batches. The last line of all bears the `values`. */
  async function settle(
    kind: 'settlement' | 'steering',
    content: { tariff: Tariff; outcome: OutcomeName },
    [first, end]: [number, number],
    { values, ...place }: Remarks = {},
  ): Promise<Totals> {
    const terms = settlementTermsOf(game);
    const batch = samplesPerExchange(game, desk.isSummary);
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

  const steer: Steer = ({ tariff, number }, count) =>
    settle('steering', { tariff, outcome: 'optimized' }, [uncertainty.samples, uncertainty.samples + count], {
      round: number,
    });

  async function playRound(number: number, proposed: Prices): Promise<Round> {
    const prices = snapToBand(grid, proposed);
    const fault = findBoundsFault(grid, prices);
    if (fault)
      throw new FinalError(`the search proposed a tariff out of bounds in round ${number}: ${fault}`);
    const tariff = { ...prices, windIncentive: dso.windIncentive };
    const outcome = number === 1 ? 'incentiveOnly' : undefined;
    const played = await exchange('round', { type: 'tariff', tariff, outcome }, { round: number });
    const trades = tradesOf(played.received);
    const revenue = dsoRevenue(grid, tariff, trades, dt);
    return { number, tariff, ...trades, revenue, violatedSteps: watch.violatedIn(played) };
  }

  async function searchTariff(baseline: Trades): Promise<{ tariff: Tariff; place: Remarks }> {
    const name = objectiveOf(dso);
    const objective = OBJECTIVES[name](game, steer, desk.upcoming);
    const noise = game.privacy.mode === 'noisy' ? game.privacy.noise.tariff.sigma : 0;
    const search = (table.search ?? METHODS[dso.method])({
      grid,
      dt,
      rounds: dso.rounds,
      noise,
      baseline,
      objective: name,
      settlementRate: objective.settlementRate,
      random: randomStream('search', game.seed),
    });
    const rounds: Round[] = [];
    const progress: Progress = {
      date: game.date,
      round: 0,
      rounds: dso.rounds,
      bestRevenue: -Infinity,
      objective: name,
    };
    while (rounds.length < dso.rounds) {
      // The search is asked during a replay too, so that it reaches the same state; the journal has the last word.
      const proposed = rounds.length === 0 ? grid : search.ask();
      const replayed = desk.upcoming();
      const prices = replayed ? replayed.kind === 'round' && replayed.sent.tariff : proposed;
      if (!prices) break;
      const round = await playRound(rounds.length + 1, prices);
      rounds.push(round);
      const { tariff, purchases, sales, revenue } = round;
      const value = await objective.valueOf(round);
      search.tell(
        structuredClone({
          buyPrice: tariff.buyPrice,
          sellPrice: tariff.sellPrice,
          purchases,
          sales,
          revenue,
          value,
        }),
      );
      progress.bestRevenue = Math.max(progress.bestRevenue, revenue);
      if (value > (progress.bestValue ?? -Infinity)) progress.bestValue = value;
      progress.round = rounds.length;
      table.onRound?.(progress);
      if (!replayed) table.onProgress?.({ ...progress });
    }
    const verdict = await objective.conclude(rounds);
    // A choice whose settlement has begun stands, even if this release would choose otherwise.
    const begun = journal.past.find(({ kind, round }) => kind === 'settlement' && round !== undefined);
    const advice = begun
      ? { round: begun.round, revenue: begun.estimate }
      : noise > 0 && search.recommend?.();
    const { round = bestOf(verdict, rounds).number, revenue: estimate } = advice || {};
    if (!rounds[round - 1])
      throw new FinalError(`the search recommends round ${round}, which was not played`);
    const values =
      name === 'dayAhead' ? undefined : verdict.values.map((value) => (value > -Infinity ? value : null));
    return { tariff: rounds[round - 1].tariff, place: { round, estimate, values } };
  }

  if (game.network?.control === 'limits') desk.impose(await findEnvelope(game.network, table, desk));
  if (game.evaluate) {
    await exchange('evaluation', { type: 'tariff', tariff: game.evaluate, outcome: 'evaluated' });
    return;
  }
  const baseline = { ...grid, windIncentive: 0 };
  const { received } = await exchange('baseline', { type: 'tariff', tariff: baseline });
  const { tariff, place } = await searchTariff(tradesOf(received));
  await settle('settlement', { tariff: baseline, outcome: 'baseline' }, [0, uncertainty.samples]);
  await settle('settlement', { tariff, outcome: 'optimized' }, [0, uncertainty.samples], place);
}
