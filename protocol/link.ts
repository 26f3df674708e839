import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { checkServerIdentity, type ConnectionOptions } from 'node:tls';
import {
  AuthorizationError,
  connect,
  type NatsConnection,
  type NodeConnectionOptions,
} from '@nats-io/transport-node';
import { z } from 'zod';
import { InputError, messageOf, RunError } from './errors.js';
import { LIMITS } from './limits.js';
import { log } from './log.js';

export const brokerSchema = z.strictObject({
  servers: z.array(z.string().min(1)).min(1),
  user: z.string().optional(),
  password: z.string().optional(),
  token: z.string().optional(),
  tls: z.strictObject({ caFile: z.string().optional() }).optional().describe('If present, TLS is required'),
});
export type Broker = z.infer<typeof brokerSchema>;

export interface Listener<T> {
  onMessage(message: T, subject: string): void;
  onInvalid(reason: string, subject: string): void;
}

/** A party's connection. Messages may be lost or repeated; `Caller` and `serve` make up for that. */
export interface Link {
  publish(subject: string, json: string): void;
  /** Parties that share the link also share a subject's subscription, schema and messages. */
  listen<T>(subject: string, schema: z.ZodType<T>, listener: Listener<T>): void;
  isConnected(): boolean;
  /** The most bytes that the broker takes in one message. */
  maxPayload(): number;
  close(): Promise<void>;
}

const RETRY_MS = 250;
const FLUSH_MS = 1000;

function isRefusal(error: unknown): boolean {
  // The client files a login that came too late with the wrong passwords.
  if (error instanceof AuthorizationError) return !/timeout/i.test(error.message);
  return /certificate|support.*tls/i.test(messageOf(error));
}

/** The client reads this file only once a broker answers, and reports a fault in it like one of the network. */
function checkCaFile(party: string, file: string): void {
  try {
    if (!readFileSync(file, 'utf8').includes('CERTIFICATE-----'))
      throw new Error('it holds no PEM certificate');
  } catch (error) {
    throw new InputError(`${party} cannot use the CA file ${file}: ${messageOf(error)}`, { cause: error });
  }
}

/** For a server given by IP address, the client would check the certificate against "localhost". */
function tlsOptions({ servers, tls }: Broker): NodeConnectionOptions['tls'] & ConnectionOptions {
  const hosts = servers.map((server) => server.replace(/^\w+:\/\/|:\d+$|[[\]]/g, ''));
  return {
    ...tls,
    checkServerIdentity(_, certificate) {
      const faults = hosts.map((host) => checkServerIdentity(host, certificate));
      return faults.includes(undefined) ? undefined : faults[0];
    },
  };
}

/**
 * The client forgets a server that is down at its first connection, unless it is told to wait, and then it hides a
 * wrong password. So the first connection only proves the login, and a second one is kept.
 */
async function keepingAllServers(
  first: NatsConnection,
  options: NodeConnectionOptions,
  seconds: number,
): Promise<NatsConnection> {
  await first.close();
  const giveUp = async (): Promise<never> => {
    await sleep(seconds * 1000, undefined, { ref: false });
    throw new Error('it went away');
  };
  return Promise.race([connect({ ...options, waitOnFirstConnect: true }), giveUp()]);
}

async function connectBy(options: NodeConnectionOptions, seconds: number): Promise<NatsConnection> {
  const deadline = performance.now() + seconds * 1000;
  for (;;) {
    try {
      const connection = await connect(options);
      return String(options.servers).includes(',')
        ? await keepingAllServers(connection, options, seconds)
        : connection;
    } catch (error) {
      if (isRefusal(error) || performance.now() > deadline) {
        const servers = String(options.servers);
        throw new RunError(
          `${options.name} cannot connect to the broker at ${servers}: ${messageOf(error)}`,
          {
            cause: error,
          },
        );
      }
      await sleep(RETRY_MS);
    }
  }
}

type Decoded<T> = { message: T } | { reason: string };

function decode<T>(text: string, schema: z.ZodType<T>): Decoded<T> {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    return { reason: 'not JSON' };
  }
  const parsed = schema.safeParse(json);
  if (parsed.success) return { message: parsed.data };
  const [{ path, message }] = parsed.error.issues;
  return { reason: `${path.join('.') || 'message'}: ${message.slice(0, 200)}` };
}

/** Connects, waiting up to `joinSeconds` for a broker that is not up yet, and then reconnects without limit. */
export async function openLink(party: string, broker: Broker, joinSeconds: number): Promise<Link> {
  if (broker.tls?.caFile) checkCaFile(party, broker.tls.caFile);
  const connection = await connectBy(
    {
      name: party,
      servers: broker.servers,
      user: broker.user,
      pass: broker.password,
      token: broker.token,
      tls: broker.tls && tlsOptions(broker),
      timeout: Math.min(10, Math.max(2, joinSeconds)) * 1000,
      maxReconnectAttempts: -1,
      reconnectTimeWait: RETRY_MS,
      // Otherwise two late logins in a row end all reconnecting.
      ignoreAuthErrorAbort: true,
      // A cut cable closes no socket; unanswered pings reveal it.
      pingInterval: 5000,
      ignoreClusterUpdates: true,
      noAsyncTraces: true,
    },
    joinSeconds,
  );
  const audiences = new Map<string, Listener<never>[]>();
  let connected = true;
  // The client forgets the limit while it reconnects.
  let maxPayload = connection.info?.max_payload ?? LIMITS.messageBytes;
  let lastComplaint = '';
  function complain(complaint: string): void {
    if (complaint !== lastComplaint) log.warn({ party }, `broker: ${complaint}`);
    lastComplaint = complaint;
  }
  void (async () => {
    for await (const status of connection.status()) {
      if (status.type === 'disconnect' || status.type === 'close') connected = false;
      if (status.type === 'reconnect') [connected, lastComplaint] = [true, ''];
      if (status.type === 'error') complain(status.error.message);
    }
  })();

  let outbox: [subject: string, json: string][] = [];
  function send(subject: string, json: string): void {
    try {
      connection.publish(subject, json);
    } catch (error) {
      // A broker may come back with a lower limit. The message then counts as lost, and a deadline ends the run.
      complain(`a message to ${subject} was not sent: ${messageOf(error)}`);
    }
  }
  function sendOutbox(): void {
    if (!connection.isClosed()) for (const [subject, json] of outbox) send(subject, json);
    outbox = [];
  }

  // The parties of a crowded link get one request after another, mostly the same.
  let latest: { text: string; schema: z.ZodType; decoded: Decoded<unknown> } | undefined;
  function decodeOnce<T>(text: string, schema: z.ZodType<T>): Decoded<T> {
    if (latest?.schema !== schema || latest.text !== text)
      latest = { text, schema, decoded: decode(text, schema) };
    return latest.decoded as Decoded<T>;
  }

  return {
    isConnected: () => connected,
    maxPayload: () => (maxPayload = connection.info?.max_payload ?? maxPayload),
    publish(subject, json) {
      // Sent in bunches, because a write for each message would cost more than the message.
      if (outbox.push([subject, json]) === 1) setImmediate(sendOutbox);
    },
    listen(subject, schema, listener) {
      if (audiences.get(subject)?.push(listener)) return;
      const audience = [listener];
      audiences.set(subject, audience);
      connection.subscribe(subject, {
        callback(error, received) {
          if (error) return log.warn({ party }, `broker: ${error.message}`);
          const decoded = decodeOnce(received.string(), schema);
          for (const member of audience) {
            if ('message' in decoded) member.onMessage(decoded.message, received.subject);
            else member.onInvalid(decoded.reason, received.subject);
          }
        },
      });
    },
    async close() {
      sendOutbox();
      await Promise.race([
        connection.flush().catch(() => undefined),
        sleep(FLUSH_MS, undefined, { ref: false }),
      ]);
      await connection.close();
    },
  };
}
