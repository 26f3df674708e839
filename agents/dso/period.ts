import { join } from 'node:path';
import type { DsoConfig } from './config.js';
import type { Game } from './game.js';
import { JOURNAL_FILE, openJournal } from './journal.js';
import type { MarketDay } from './market-day.js';
import { playPeriod } from './play.js';
import type { SearchOptions } from './search-loop.js';

/** A day of the configuration, with its place in the period. */
export type ConfiguredDay = DsoConfig['days'][number] & { day: number; next?: Game };

/** Plays one game from where its journals in `output` end. They are on the disk when this resolves. */
export async function playIntoJournals(
  days: readonly ConfiguredDay[],
  output: string,
  askOn: (game: Game) => MarketDay['ask'],
  options: SearchOptions,
): Promise<void> {
  const markets = days.map(({ folder = '', ...day }) => ({
    ...day,
    journal: openJournal(join(output, folder, JOURNAL_FILE), day.fingerprint),
    ask: askOn(day.game),
  }));
  await playPeriod(markets, options);
  for (const { journal } of markets) await journal.flushed();
}
