import { toMegawatts } from '../../../protocol/values.js';
import type { Desk, Table } from '../desk.js';
import { envelopeOf, type Exchange } from '../exchange.js';
import { objectiveOf } from '../game.js';
import { type Envelope, negotiateEnvelope } from './envelope.js';
import type { Network } from './network.js';

/** Plays the grid's prices with no limits, and then, in open mode, asks until the VPPs' trades fit the feeder. */
export async function findEnvelope(
  network: Network,
  { game, journal, onProgress }: Table,
  desk: Desk,
): Promise<Envelope> {
  const content = { type: 'tariff', tariff: { ...game.grid, windIncentive: 0 } } as const;
  const tradesIn = ({ received }: Exchange): number[][] =>
    'replies' in received ? received.replies.map(({ watts }) => watts.map(toMegawatts)) : [];
  const unlimited = await desk.exchange('unlimited', { ...content, outcome: 'unlimited' });
  const fixed = envelopeOf(game, journal.past);
  if (fixed) {
    while (desk.upcoming()?.kind === 'question') await desk.exchange('question', content);
    return fixed;
  }
  let question = 0;
  return negotiateEnvelope(network, game.grid, tradesIn(unlimited), async (surcharges) => {
    const [rounds, objective] = [game.dso.rounds, objectiveOf(game.dso)];
    const answer = await desk.exchange('question', content, { surcharges });
    onProgress?.({ date: game.date, question: ++question, round: 0, rounds, bestRevenue: 0, objective });
    return tradesIn(answer);
  });
}
