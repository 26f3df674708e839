import type { z } from 'zod';
import { type Deadlines, startTicker } from './deadlines.js';
import { type Failure, type Notice, PROTOCOL_VERSION, Refusal, type Status } from './envelope.js';
import { messageOf, RunError } from './errors.js';
import type { Link, Listener } from './link.js';
import { log } from './log.js';
import { refuseOversize } from './payload.js';
import type { Channel } from './subjects.js';

/** A longer reply is worked out again if it is lost, so that a host never holds its whole fleet's. */
const MOST_KEPT_BYTES = 8192;

export interface ServeOptions<Request> {
  link: Link;
  channel: Channel;
  id: string;
  /** How errors name the other side, such as "the DSO". */
  caller: string;
  schema: z.ZodType<Request | Notice>;
  deadlines: Deadlines;
  answer(request: Request): Promise<object>;
  /** Requests of different lanes may be in work together. Without this, all share one. */
  laneOf?(request: Request): number;
  /** The longest reply that is kept for a repeat of its request. */
  keptBytes?: number;
}

function toFailure(party: string, request: string, error: unknown): Failure {
  const refusal = error instanceof Refusal ? error : new Refusal('internal-error', messageOf(error));
  log.error({ party }, refusal.message);
  return {
    version: PROTOCOL_VERSION,
    type: 'failure',
    request,
    cause: refusal.code,
    dataCenter: refusal.dataCenter,
    vpp: refusal.vpp,
  };
}

/** Answers each lane's requests in order until the caller ends the run. Repeating a request is always safe. */
export async function serve<Request extends { id: string }>(options: ServeOptions<Request>): Promise<void> {
  const {
    link,
    channel,
    id,
    caller,
    schema,
    deadlines,
    answer,
    laneOf,
    keptBytes = MOST_KEPT_BYTES,
  } = options;
  const say = (message: object): void => link.publish(channel.from(id), JSON.stringify(message));
  const report = (status: Status['status']): void =>
    say({ version: PROTOCOL_VERSION, type: 'status', status });
  const inHand = new Set<string>();
  let latest: { request: string; reply: string } | undefined;
  const queues = new Map<number, Promise<void>>();

  function take(request: Request): void {
    if (latest?.request === request.id) return link.publish(channel.from(id), latest.reply);
    if (inHand.has(request.id)) return report('working');
    inHand.add(request.id);
    const lane = laneOf?.(request) ?? 0;
    const queue = (queues.get(lane) ?? Promise.resolve()).then(async () => {
      try {
        const reply = JSON.stringify(await answer(request));
        refuseOversize([{ name: `a reply of ${id}`, bytes: reply.length }], link.maxPayload());
        latest = reply.length <= keptBytes ? { request: request.id, reply } : undefined;
        link.publish(channel.from(id), reply);
      } catch (error) {
        say(toFailure(id, request.id, error));
      }
      inHand.delete(request.id);
      if (queues.get(lane) === queue) queues.delete(lane);
    });
    queues.set(lane, queue);
  }

  let quietSeconds = 0;
  let hasComplained = false;
  let stopTicker = (): void => undefined;
  await new Promise<void>((resolve, reject) => {
    stopTicker = startTicker(1, () => {
      if (++quietSeconds <= deadlines.joinSeconds) return;
      reject(new RunError(`${id} has heard nothing from ${caller} for ${deadlines.joinSeconds} s`));
    });
    const listener: Listener<Request | Notice> = {
      onMessage(message) {
        quietSeconds = 0;
        if ('id' in message) return take(message);
        if (message.type !== 'end') return;
        report('ended');
        resolve();
      },
      onInvalid(reason) {
        if (!hasComplained) log.warn({ party: id }, `ignored an invalid message from ${caller}: ${reason}`);
        hasComplained = true;
      },
    };
    link.listen(channel.all, schema, listener);
    link.listen(channel.to(id), schema, listener);
    report('ready');
  }).finally(() => stopTicker());
}
