import { join } from 'node:path';
import { Caller } from '../../protocol/caller.js';
import { openLink } from '../../protocol/link.js';
import { type MarketReply, vppMessageSchema } from '../../protocol/market.js';
import { marketChannel } from '../../protocol/subjects.js';
import type { DsoConfig } from './config.js';
import type { Progress, Table } from './desk.js';
import { JOURNAL_FILE, openJournal } from './journal.js';
import { playGame } from './play.js';
import { combineReplies, findMisfit } from './replies.js';

/** Plays each day of the configuration over NATS, continuing from the journals in its output folder. */
export async function runDso(config: DsoConfig, onProgress?: (progress: Progress) => void): Promise<void> {
  const { id, run, broker, deadlines, output, days } = config;
  const link = await openLink(id, broker, deadlines.joinSeconds);
  const caller = new Caller<MarketReply>({
    link,
    channel: marketChannel(run),
    roster: days[0].game.vpps,
    kind: 'VPP',
    schema: vppMessageSchema,
    deadlines,
  });
  let hasSucceeded = false;
  try {
    for (const [day, { game, fingerprint, folder = '' }] of days.entries()) {
      const journal = openJournal(join(output, folder, JOURNAL_FILE), fingerprint);
      const ask: Table['ask'] = async (request, personal) => {
        const additions = personal && new Map(game.vpps.map((id, i) => [id, personal[i]]));
        return combineReplies(
          game,
          await caller.ask(request, (reply) => findMisfit(game, request, reply), additions),
        );
      };
      await playGame({ game, fingerprint, day, journal, ask, onProgress });
    }
    hasSucceeded = true;
  } finally {
    await caller.end(hasSucceeded);
    await link.close();
  }
}
