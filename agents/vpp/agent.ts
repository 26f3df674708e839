import { join } from 'node:path';
import { Caller, SilenceError } from '../../protocol/caller.js';
import { Refusal } from '../../protocol/envelope.js';
import { messageOf } from '../../protocol/errors.js';
import { openLink } from '../../protocol/link.js';
import { dsoMessageSchema, type MarketRequest } from '../../protocol/market.js';
import { serve } from '../../protocol/serve.js';
import { dataCenterMessageSchema, REPLY_TO, type SiteReply, type SiteRequest } from '../../protocol/site.js';
import { marketChannel, siteChannel } from '../../protocol/subjects.js';
import { saveOutcomes } from '../common/files.js';
import { startWorker } from '../common/worker.js';
import type { VppConfig } from './config.js';
import type { DispatchProblem } from './model.js';
import { ledgerFileName, openLedger } from './privacy/ledger.js';
import { type Dispatch, dispatchFileName, dispatchRecordSchema } from './record.js';
import { createVppResponder } from './responder.js';
import type { AskDataCenter, Follower } from './site.js';

function findMisfit(request: SiteRequest, reply: SiteReply): string | undefined {
  if (reply.type !== REPLY_TO[request.type]) return `"${reply.type}" does not answer "${request.type}"`;
  const isWrongLength =
    reply.type === 'power' &&
    request.type === 'incentive' &&
    reply.power.length !== request.incentivePrice.length;
  return isWrongLength ? 'power has the wrong length' : undefined;
}

async function runVpp(config: VppConfig, follower: Follower): Promise<void> {
  const { id, run, broker, deadlines, output, days, dataCenter } = config;
  const link = await openLink(id, broker, deadlines.joinSeconds);
  const site =
    dataCenter &&
    new Caller<SiteReply>({
      link,
      channel: siteChannel(run, id),
      roster: [dataCenter.id],
      kind: 'data center',
      schema: dataCenterMessageSchema,
      deadlines,
    });
  const askDataCenter: AskDataCenter = async (request) => {
    if (!site) throw new Error(`${id} hosts no data center`);
    try {
      return (await site.ask(request, (reply) => findMisfit(request, reply)))[0];
    } catch (error) {
      throw new Refusal(
        error instanceof SilenceError ? 'data-center-silent' : 'data-center-failed',
        messageOf(error),
        dataCenter.id,
      );
    }
  };
  const answer = createVppResponder(config, {
    follower,
    askDataCenter,
    openLedger: () => openLedger(join(output, ledgerFileName(id))),
    keep: (day, record) =>
      saveOutcomes(join(output, days[day].folder ?? '', dispatchFileName(id)), dispatchRecordSchema, record),
  });
  try {
    await serve<MarketRequest>({
      link,
      channel: marketChannel(run),
      id,
      caller: 'the DSO',
      schema: dsoMessageSchema,
      deadlines,
      answer,
    });
    await site?.end(true);
  } finally {
    site?.stop();
    await link.close();
  }
}

/** Serves VPPs until their run ends. Each has its own connection; they share one solver thread. */
export async function runVpps(configs: readonly VppConfig[]): Promise<void> {
  const worker = startWorker<DispatchProblem, Dispatch>(new URL('./worker.js', import.meta.url));
  try {
    await Promise.all(configs.map((config) => runVpp(config, worker.run)));
  } finally {
    await worker.stop();
  }
}
