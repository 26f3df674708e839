import { Refusal } from '../../../protocol/envelope.js';
import { InputError, messageOf, RunError } from '../../../protocol/errors.js';
import { openLink } from '../../../protocol/link.js';
import { dsoMessageSchema, type MarketRequest } from '../../../protocol/market.js';
import { serve } from '../../../protocol/serve.js';
import { marketChannel } from '../../../protocol/subjects.js';
import { startWorker } from '../../common/worker.js';
import type { PoolConfig } from './config.js';
import type { PoolAnswer } from './worker.js';

/** Serves a pool until its run ends. */
export async function runPool(config: PoolConfig): Promise<void> {
  const { id, run, broker, deadlines } = config;
  const thread = startWorker<MarketRequest | undefined, PoolAnswer>(
    new URL('./worker.js', import.meta.url),
    config,
  );
  async function answer(request: MarketRequest): Promise<object> {
    const answered = (await thread.run(request)) as NonNullable<PoolAnswer>;
    if ('type' in answered) return answered;
    throw Object.assign(new Refusal(answered.code, answered.message), { vpp: answered.vpp });
  }
  try {
    // A fault in its files is reported before any wait for the broker.
    await thread.run(undefined).catch((error: Error) => {
      throw new (error.name === InputError.name ? InputError : RunError)(messageOf(error));
    });
    const link = await openLink(id, broker, deadlines.joinSeconds);
    const channel = marketChannel(run);
    const schema = dsoMessageSchema;
    await serve({ link, channel, id, caller: 'the DSO', schema, deadlines, answer, keptBytes: Infinity });
    await link.close();
  } finally {
    await thread.stop();
  }
}
