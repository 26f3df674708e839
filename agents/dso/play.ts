import { openDay } from './day.js';
import { isUnseen } from './game.js';
import type { MarketDay } from './market-day.js';
import { type SearchOptions, searchTariff, turnsOf } from './search-loop.js';

/** Plays one game on its days: the baseline, the search, and the settlement of both under uncertain wind. */
export async function playPeriod(markets: readonly MarketDay[], options: SearchOptions = {}): Promise<void> {
  const inTurn = turnsOf(options);
  const days = await inTurn(markets, (market) => openDay(market, options));
  if (days[0].game.evaluate) {
    await inTurn(days, (day) => day.evaluate());
    return;
  }
  const [seen, later] = [false, true].map((isLater) => days.filter(({ game }) => isUnseen(game) === isLater));
  const baselines = await inTurn(seen, (day) => day.playBaseline());
  const laterGames = later.map(({ game }) => game);
  const { first, chosen, verdict } = await searchTariff(seen, { baselines, laterGames }, options);
  await inTurn(days, async (day) => {
    const isLater = isUnseen(day.game);
    if (isLater) {
      await day.playBaseline();
      await day.playRound(1, first);
      if (!verdict.walkedAway) await day.playRound(verdict.round, chosen, 'chosen');
    }
    await day.settle(chosen, {
      ...verdict,
      choice: chosen.choice,
      ...(isLater && { values: undefined }),
    });
  });
}
