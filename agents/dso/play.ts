import { type Content, seal } from '../../protocol/envelope.js';
import { FinalError } from '../../protocol/errors.js';
import { type MarketRequest, MAX_QUANTITIES } from '../../protocol/market.js';
import type { OutcomeName, Prices, Tariff } from '../../protocol/values.js';
import { argMax, sum } from '../common/numbers.js';
import { randomStream } from '../common/random.js';
import { type Exchange, type Journal, JOURNAL_VERSION } from './exchange.js';
import type { Game } from './game.js';
import { dsoRevenue, findBoundsFault } from './revenue.js';
import type { SearchFactory } from './search/method.js';
import { METHODS } from './search/methods.js';
import { type Answer, tradesOf } from './totals.js';

/** Bounds the size of one journal line, however many VPPs there are. */
const MAX_QUANTITIES_PER_EXCHANGE = 1_000_000;

export interface Progress {
  date?: string;
  round: number;
  rounds: number;
  bestRevenue: number;
}

export interface Table {
  game: Game;
  fingerprint: string;
  day: number;
  journal: Journal;
  /** Puts a request to all VPPs. */
  ask(request: MarketRequest): Promise<Answer>;
  search?: SearchFactory;
  onProgress?(progress: Progress): void;
}

type Place = Pick<Exchange, 'round' | 'estimate'>;

/** Plays one day: the baseline, the search, and the settlement of both under uncertain wind. */
export async function playGame(table: Table): Promise<void> {
  const { game, fingerprint, day, journal } = table;
  const { grid, dso, uncertainty } = game;
  const dt = game.stepMinutes / 60;
  let position = 0;

  async function exchange(
    kind: Exchange['kind'],
    content: Content<MarketRequest>,
    place: Place = {},
  ): Promise<Exchange> {
    const index = position++;
    const replayed = journal.past.at(index);
    if (replayed?.kind === kind) return replayed;
    if (replayed)
      throw new FinalError(`line ${index + 1} of the journal is a ${replayed.kind}, but a ${kind} is due`);
    const sent: MarketRequest = seal(String(index), { day, ...content });
    const received = await table.ask(sent);
    const heading = index === 0 ? { fingerprint, game } : {};
    const played: Exchange = { version: JOURNAL_VERSION, kind, ...place, ...heading, sent, received };
    journal.append(played);
    return played;
  }

  async function searchTariff(): Promise<{ tariff: Tariff; place: Place }> {
    const createSearch = table.search ?? METHODS[dso.method];
    const noise = game.privacy.mode === 'noisy' ? game.privacy.noise.tariff.sigma : 0;
    const search = createSearch({
      grid,
      dt,
      rounds: dso.rounds,
      noise,
      random: randomStream('search', game.seed),
    });
    const tariffs: Tariff[] = [];
    const revenues: number[] = [];
    let bestRevenue = -Infinity;
    for (let round = 1; round <= dso.rounds; round++) {
      // The search is asked during a replay too, so that it reaches the same state; the journal has the last word.
      const proposed: Prices | undefined = round === 1 ? grid : search.ask();
      const replayed = journal.past.at(position);
      if (replayed && replayed.kind !== 'round') break;
      const prices = replayed?.sent.tariff ?? proposed;
      if (!prices) break;
      const fault = findBoundsFault(grid, prices);
      if (fault)
        throw new FinalError(`the search proposed a tariff out of bounds in round ${round}: ${fault}`);
      const tariff = {
        buyPrice: [...prices.buyPrice],
        sellPrice: [...prices.sellPrice],
        windIncentive: dso.windIncentive,
      };
      const outcome = round === 1 ? 'incentiveOnly' : undefined;
      const trades = tradesOf(
        (await exchange('round', { type: 'tariff', tariff, outcome }, { round })).received,
      );
      const revenue = dsoRevenue(grid, tariff, trades, dt);
      search.tell({ buyPrice: [...tariff.buyPrice], sellPrice: [...tariff.sellPrice], ...trades, revenue });
      tariffs.push(tariff);
      revenues.push(revenue);
      bestRevenue = Math.max(bestRevenue, revenue);
      if (!replayed) table.onProgress?.({ date: game.date, round, rounds: dso.rounds, bestRevenue });
    }
    // Of equally good tariffs, the one that concedes least also earns most from imbalances.
    const spreadOf = ({ buyPrice, sellPrice }: Tariff): number => sum(buyPrice) - sum(sellPrice);
    const best = argMax(
      tariffs.map((tariff, k) => (revenues[k] === bestRevenue ? spreadOf(tariff) : -Infinity)),
    );
    const { round = best + 1, revenue: estimate } = (noise > 0 && search.recommend?.()) || {};
    if (!tariffs[round - 1])
      throw new FinalError(`the search recommends round ${round}, which was not played`);
    return { tariff: tariffs[round - 1], place: { round, estimate } };
  }

  async function settle(outcome: OutcomeName, tariff: Tariff, place?: Place): Promise<void> {
    const { windError, samples, shortageFactor, surplusFactor } = uncertainty;
    const terms = { windError, samples, shortageFactor, surplusFactor };
    const perReply = Math.min(MAX_QUANTITIES, MAX_QUANTITIES_PER_EXCHANGE / game.vpps.length);
    const batch = Math.max(1, Math.floor(perReply / grid.buyPrice.length));
    for (let firstSample = 0; firstSample < samples; firstSample += batch) {
      const sampleCount = Math.min(batch, samples - firstSample);
      await exchange(
        'settlement',
        { type: 'settlement', tariff, outcome, terms, firstSample, sampleCount },
        place,
      );
    }
  }

  if (game.evaluate) {
    await exchange('evaluation', { type: 'tariff', tariff: game.evaluate, outcome: 'evaluated' });
    return;
  }
  const baseline = { ...grid, windIncentive: 0 };
  await exchange('baseline', { type: 'tariff', tariff: baseline });
  const optimized = await searchTariff();
  await settle('baseline', baseline);
  await settle('optimized', optimized.tariff, optimized.place);
}
