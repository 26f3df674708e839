import { tradeIn } from '../../../protocol/tariff.js';
import type { Dialogue } from '../dialogue.js';
import { envelopeOf, type Exchange } from '../exchange.js';
import { baselineOf } from '../game.js';
import type { Listeners, MarketDay } from '../market-day.js';
import { objectiveOf } from '../objectives/list.js';
import { type Envelope, negotiateEnvelope } from './envelope.js';
import type { Network } from './network.js';

/** Plays the baseline with no limits, and then, in open mode, asks until the VPPs' trades fit the feeder. */
export async function findEnvelope(
  network: Network,
  { game, journal, onProgress }: MarketDay & Listeners,
  dialogue: Dialogue,
): Promise<Envelope> {
  const content = { type: 'tariff', tariff: baselineOf(game) } as const;
  const tradesIn = ({ received }: Exchange): number[][] =>
    'replies' in received ? received.replies.map(({ watts }) => tradeIn(content.tariff, watts)) : [];
  const unlimited = await dialogue.exchange('unlimited', { ...content, outcome: 'unlimited' });
  const fixed = envelopeOf(game, journal.past);
  if (fixed) {
    while (dialogue.upcoming()?.kind === 'question') await dialogue.exchange('question', content);
    return fixed;
  }
  let question = 0;
  return negotiateEnvelope(network, game.grid, tradesIn(unlimited), async (surcharges) => {
    const [rounds, objective] = [game.dso.rounds, objectiveOf(game.dso)];
    const answer = await dialogue.exchange('question', content, { surcharges });
    onProgress?.({ date: game.date, question: ++question, round: 0, rounds, bestRevenue: 0, objective });
    return tradesIn(answer);
  });
}
