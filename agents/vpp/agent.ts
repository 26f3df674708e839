import { join } from 'node:path';
import { Caller, SilenceError } from '../../protocol/caller.js';
import { Refusal } from '../../protocol/envelope.js';
import { FinalError, messageOf } from '../../protocol/errors.js';
import { type Link, openLink } from '../../protocol/link.js';
import { dsoMessageSchema, type MarketRequest } from '../../protocol/market.js';
import { serve } from '../../protocol/serve.js';
import { dataCenterMessageSchema, REPLY_TO, type SiteReply, type SiteRequest } from '../../protocol/site.js';
import { marketChannel, siteChannel } from '../../protocol/subjects.js';
import { saveOutcomes } from '../common/outcomes.js';
import { openStateLog, stateFileName } from '../common/states.js';
import { takeTurns } from '../common/turns.js';
import type { VppConfig, VppRole } from './config.js';
import { flushLedgers } from './ledgers.js';
import { ledgerFileName, openLedger } from './privacy/ledger.js';
import { withOwnKey } from './privacy/own-key.js';
import { dispatchFileName } from './record.js';
import { createVppResponder } from './responder.js';
import type { AskDataCenter, DispatchSolver } from './site.js';
import { startSolverThread } from './solver-thread.js';
import { openTally, tallyFileName } from './terms/gate.js';

function findMisfit(request: SiteRequest, reply: SiteReply): string | undefined {
  if (reply.type !== REPLY_TO[request.type]) return `"${reply.type}" does not answer "${request.type}"`;
  const isWrongLength =
    reply.type === 'power' &&
    request.type === 'incentive' &&
    reply.power.length !== request.incentivePrice.length + (request.carry?.tomorrow?.length ?? 0);
  return isWrongLength ? 'power has the wrong length' : undefined;
}

/** What the VPPs of one process share. */
interface Host {
  follower: DispatchSolver;
  waitForTurn(): Promise<void>;
}

async function runVpp(config: VppConfig, role: VppRole, link: Link, host: Host): Promise<void> {
  const { id, run, deadlines, output, days, dataCenter } = config;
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
      const replies: SiteReply[] = [];
      await site.ask({
        request,
        check: (reply) => findMisfit(request, reply),
        take: (reply) => replies.push(reply),
      });
      return replies[0];
    } catch (error) {
      const failed = error instanceof FinalError ? 'data-center-failed' : 'internal-error';
      throw new Refusal(
        error instanceof SilenceError ? 'data-center-silent' : failed,
        messageOf(error),
        dataCenter.id,
      );
    }
  };
  await host.waitForTurn();
  const respond = createVppResponder(role, {
    ...host,
    askDataCenter,
    openLedger: () => openLedger(join(output, ledgerFileName(id))),
    openTally: () => openTally(join(output, tallyFileName(id))),
    openStates: () => openStateLog(join(output, stateFileName(id))),
    keep: (day, record) => saveOutcomes(join(output, days[day].folder ?? '', dispatchFileName(id)), record),
  });
  const answer = async (request: MarketRequest): Promise<object> => {
    const reply = await respond(request);
    await flushLedgers(config, request);
    return reply;
  };
  try {
    await serve<MarketRequest>({
      link,
      channel: marketChannel(run),
      id,
      caller: 'the DSO',
      schema: dsoMessageSchema,
      deadlines,
      answer,
      // A privacy budget and a data center are shared by all days.
      laneOf: role.privacy || site ? undefined : ({ day }) => day,
    });
    await site?.end(true);
  } finally {
    site?.stop();
  }
}

/** Serves VPPs until their run ends. They share one solver thread, and those with the same login share a connection. */
export async function runVpps(configs: readonly VppConfig[]): Promise<void> {
  // A missing key is reported before any wait for the broker.
  const roles = configs.map(withOwnKey);
  const { follower, stop } = startSolverThread(configs.length, configs[0].days.length);
  const host = { follower, waitForTurn: takeTurns() };
  const links = new Map<string, Promise<Link>>();
  const linkFor = ({ id, broker, deadlines }: VppConfig): Promise<Link> => {
    const login = JSON.stringify(broker);
    const link = links.get(login) ?? openLink(id, broker, deadlines.joinSeconds);
    links.set(login, link);
    return link;
  };
  try {
    await Promise.all(
      configs.map(async (config, i) => runVpp(config, roles[i], await linkFor(config), host)),
    );
    await Promise.all([...links.values()].map(async (link) => (await link).close()));
  } finally {
    await stop();
  }
}
