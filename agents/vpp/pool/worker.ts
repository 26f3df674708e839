// The thread on which a pool works, so that its process still answers the broker.
import { join } from 'node:path';
import { workerData } from 'node:worker_threads';
import { Refusal } from '../../../protocol/envelope.js';
import type { MarketReply, MarketRequest } from '../../../protocol/market.js';
import { openStateLog, stateFileName } from '../../common/states.js';
import { serveJobs } from '../../common/worker.js';
import { flushLedgers } from '../ledgers.js';
import { ledgerFileName, openLedger } from '../privacy/ledger.js';
import { openTally, tallyFileName } from '../terms/gate.js';
import type { PoolConfig } from './config.js';
import { openMembers } from './members.js';
import { createPoolResponder } from './responder.js';

/** An error loses its fields on the way between threads. */
export type PoolAnswer = MarketReply | Pick<Refusal, 'code' | 'message' | 'vpp'> | undefined;

const config = workerData as PoolConfig;
const { id, output } = config;
let respond: ReturnType<typeof createPoolResponder> | undefined;

// A job without a request only opens the pool's files.
serveJobs(async (request?: MarketRequest): Promise<PoolAnswer> => {
  respond ??= createPoolResponder(config, {
    membersOn: openMembers(config),
    output,
    ledger: openLedger(join(output, ledgerFileName(id))),
    tally: openTally(join(output, tallyFileName(id))),
    states: openStateLog(join(output, stateFileName(id))),
  });
  if (!request) return undefined;
  try {
    const reply = await respond(request);
    await flushLedgers(config, request);
    return reply;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const { code, message, vpp } = error;
    return { code, message: !vpp || message.startsWith(vpp) ? message : `${vpp}: ${message}`, vpp };
  }
});
