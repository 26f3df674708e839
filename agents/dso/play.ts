import { openDay } from './day.js';
import type { MarketDay } from './market-day.js';
import { inTurn, type SearchOptions, searchTariff } from './search-loop.js';

/** Plays one game on its days: the baseline, the search, and the settlement of both under uncertain wind. */
export async function playPeriod(markets: readonly MarketDay[], options: SearchOptions = {}): Promise<void> {
  const days = await inTurn(markets, (market) => openDay(market, options));
  if (days[0].game.evaluate) {
    await inTurn(days, ({ game, evaluate }) => game.evaluate && evaluate(game.evaluate));
    return;
  }
  const baselines = await inTurn(days, (day) => day.playBaseline());
  const { chosen, verdict } = await searchTariff(days, baselines, options);
  await inTurn(days, (day) => day.settle(chosen.tariffOn(day.game), verdict));
}
