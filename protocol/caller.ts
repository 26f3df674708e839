import type { z } from 'zod';
import { type Deadlines, startTicker } from './deadlines.js';
import { errorFor, type Failure, type Notice, PROTOCOL_VERSION, type Status } from './envelope.js';
import { listSome, RunError } from './errors.js';
import type { Link } from './link.js';
import { log } from './log.js';
import { type Channel, speakerOf } from './subjects.js';

const TICK_SECONDS = 0.125;
const RETRY_SECONDS = 0.5;
const FAREWELL_SECONDS = 2;
const LATECOMER_SECONDS = 10;
const MOST_NAMES = 20;

export class SilenceError extends RunError {}

export interface CallerOptions<Reply> {
  link: Link;
  channel: Channel;
  /** Everyone who must answer. Nobody else is heard. */
  roster: readonly string[];
  /** Those of the roster that answer for others, with their ids. These are named and counted in their place. */
  pools?: ReadonlyMap<string, readonly string[]>;
  /** How errors name a party, such as "VPP". */
  kind: string;
  schema: z.ZodType<Reply | Status | Failure>;
  deadlines: Deadlines;
}

export interface Question<Reply> {
  request: { id: string };
  /** What each party gets on top of the request, in the roster's order. It sees no other's. */
  additions?: readonly object[];
  /** The most parties that have the request at once. This bounds every queue and buffer on the way. */
  window?: number;
  /** Why a reply does not fit, if it does not. */
  check(reply: Reply, place: number): string | undefined;
  /** Gets each party's reply once, as it comes, with the party's place in the roster. */
  take(reply: Reply, place: number): void;
}

export interface Parties {
  count: number;
  first: string[];
}

/** Who has been heard, who has not, and who has an open request and has not answered it. */
export type Attendance = Record<'joined' | 'absent' | 'awaited', Parties>;

export function partiesOf(ids: readonly string[], pools?: ReadonlyMap<string, readonly string[]>): Parties {
  const membersOf = (id: string): readonly string[] => pools?.get(id) ?? [id];
  const first = ids.slice(0, MOST_NAMES).flatMap((id) => membersOf(id).slice(0, MOST_NAMES));
  return {
    count: ids.reduce((count, id) => count + membersOf(id).length, 0),
    first: first.slice(0, MOST_NAMES),
  };
}

interface Call<Reply> extends Question<Reply> {
  text: string;
  /** How many of the roster have been asked. */
  asked: number;
  /** When each party was asked that has not answered yet. */
  missing: Map<string, number>;
  repeatedAt: number;
  /** How long a party was last known to have been at work on it. */
  workedFor: number;
  resolve(): void;
  reject(error: Error): void;
}

/** Asks a roster, and repeats each open question until every party has answered or a deadline ends it. */
export class Caller<Reply extends { type: string; request: string }> {
  private now = 0;
  private answeredAt = 0;
  /** By the id of their request. */
  private readonly calls = new Map<string, Call<Reply>>();
  private onTick?: () => void;
  private readonly members: Map<string, number>;
  private readonly heardAt = new Map<string, number>();
  private readonly ended = new Set<string>();
  private readonly complaints = new Map<string, string>();
  private readonly stopTickers: (() => void)[];

  constructor(private readonly options: CallerOptions<Reply>) {
    const { link, channel, roster, schema, deadlines } = options;
    this.members = new Map(roster.map((id, place) => [id, place]));
    link.listen(channel.from('*'), schema, {
      onMessage: (message, subject) => this.receive(speakerOf(subject), message),
      onInvalid: (reason, subject) => this.complain(speakerOf(subject), reason),
    });
    this.stopTickers = [
      startTicker(TICK_SECONDS, (now) => this.tick(now)),
      startTicker(Math.min(10, deadlines.joinSeconds / 4), () => this.announce('heartbeat')),
    ];
  }

  /** Resolves when every party's reply has been taken. */
  async ask(question: Question<Reply>): Promise<void> {
    const { link, channel, roster } = this.options;
    const { now } = this;
    const { request, additions, window = Infinity } = question;
    try {
      await new Promise<void>((resolve, reject) => {
        const text = JSON.stringify(request);
        const state = { asked: 0, missing: new Map<string, number>(), repeatedAt: now, workedFor: 0 };
        const call = { ...question, ...state, text, resolve, reject };
        this.calls.set(request.id, call);
        const isBroadcast = !additions && roster.length <= window;
        if (isBroadcast) link.publish(channel.all, text);
        while (call.asked < Math.min(window, roster.length)) this.askNext(call, isBroadcast);
      });
    } finally {
      this.calls.delete(request.id);
    }
  }

  attendance(): Attendance {
    const { roster, pools } = this.options;
    const [joined, absent] = [true, false].map((isHeard) =>
      partiesOf(
        roster.filter((id) => this.heardAt.has(id) === isHeard),
        pools,
      ),
    );
    const awaited = new Set([...this.calls.values()].flatMap(({ missing }) => [...missing.keys()]));
    return { joined, absent, awaited: partiesOf([...awaited], pools) };
  }

  /** Tells the parties that the run is over, and waits for them to confirm; longer after success, for latecomers. */
  async end(hasSucceeded: boolean): Promise<void> {
    const hasLatecomers = hasSucceeded && this.heardAt.size < this.members.size;
    const deadline = this.now + (hasLatecomers ? LATECOMER_SECONDS : FAREWELL_SECONDS);
    this.announce('end');
    await new Promise<void>((resolve) => {
      this.onTick = () => {
        if (this.ended.size === this.members.size || this.now > deadline) resolve();
        else this.announce('end');
      };
    });
    this.stop();
  }

  stop(): void {
    for (const stopTicker of this.stopTickers) stopTicker();
  }

  private announce(type: Notice['type']): void {
    const notice: Notice = { version: PROTOCOL_VERSION, type };
    this.options.link.publish(this.options.channel.all, JSON.stringify(notice));
  }

  private send({ request, text, additions }: Call<Reply>, id: string): void {
    const own = additions?.[this.members.get(id) ?? 0];
    this.options.link.publish(
      this.options.channel.to(id),
      own ? JSON.stringify({ ...request, ...own }) : text,
    );
  }

  private askNext(call: Call<Reply>, isSent: boolean = false): void {
    const id = this.options.roster[call.asked++];
    call.missing.set(id, this.now);
    if (!isSent) this.send(call, id);
  }

  private nameOf(ids: readonly string[]): string {
    const { kind, pools } = this.options;
    const { first, count } = partiesOf(ids, pools);
    const pooled = ids.filter((id) => pools?.has(id));
    return `${kind} ${listSome(first, undefined, count)}${pooled.length > 0 ? ` (${listSome(pooled)})` : ''}`;
  }

  private complain(id: string, reason: string): void {
    if (!this.members.has(id)) return;
    if (!this.complaints.has(id)) log.warn(`ignored an invalid message from ${this.nameOf([id])}: ${reason}`);
    this.complaints.set(id, reason);
  }

  private receive(id: string, message: Reply | Status | Failure): void {
    const place = this.members.get(id);
    if (place === undefined) return;
    const { calls, options } = this;
    if ('status' in message) {
      if (message.status === 'ended') return void this.ended.add(id);
      this.heardAt.set(id, this.now);
      for (const call of calls.values()) {
        const askedAt = call.missing.get(id);
        if (askedAt === undefined) continue;
        if (message.status === 'ready') this.send(call, id);
        else call.workedFor = this.now - askedAt;
      }
      return;
    }
    const call = calls.get(message.request);
    if (!call?.missing.has(id)) return;
    if ('cause' in message) {
      const member = options.pools?.get(id)?.find((other) => other === message.vpp);
      return call.reject(errorFor(this.nameOf([member ?? id]), message));
    }
    const misfit = call.check(message, place);
    if (misfit) return this.complain(id, misfit);
    this.heardAt.set(id, this.now);
    this.answeredAt = this.now;
    call.take(message, place);
    call.missing.delete(id);
    if (call.asked < options.roster.length) this.askNext(call);
    if (call.missing.size === 0) call.resolve();
  }

  private tick(now: number): void {
    this.now = now;
    this.onTick?.();
    for (const call of this.calls.values()) this.chase(call);
  }

  private chase(call: Call<Reply>): void {
    const { now } = this;
    const { deadlines } = this.options;
    const overdue = this.findOverdue(call);
    if (overdue) return call.reject(overdue);
    // While replies keep coming, the missing ones are most likely just queued behind them.
    const patience = RETRY_SECONDS + call.missing.size / 5000 + 2 * call.workedFor;
    const isStalled = now - Math.max(this.answeredAt, call.repeatedAt) >= patience;
    if (isStalled || now - call.repeatedAt >= deadlines.silenceSeconds / 4) {
      call.repeatedAt = now;
      for (const id of call.missing.keys()) this.send(call, id);
    }
  }

  private findOverdue({ missing }: Call<Reply>): SilenceError | undefined {
    const { link, deadlines } = this.options;
    const { joinSeconds, silenceSeconds, workSeconds } = deadlines;
    const [longest] = missing.values();
    if (this.now - longest <= Math.min(joinSeconds, silenceSeconds, workSeconds)) return undefined;
    const those = (isOverdue: (waited: number, heardAt?: number) => boolean): string[] =>
      [...missing].flatMap(([id, askedAt]) =>
        isOverdue(this.now - askedAt, this.heardAt.get(id)) ? [id] : [],
      );
    const findings: [string[], string][] = [
      [
        those((waited, heardAt = Infinity) => Math.min(waited, this.now - heardAt) > silenceSeconds),
        `has not answered for ${silenceSeconds} s`,
      ],
      [
        those((waited, heardAt) => waited > joinSeconds && heardAt === undefined),
        `did not join within ${joinSeconds} s`,
      ],
      [those((waited) => waited > workSeconds), `was still working after ${workSeconds} s`],
    ];
    const finding = findings.find(([ids]) => ids.length > 0);
    if (!finding) return undefined;
    const [ids, what] = finding;
    const complaint = this.complaints.get(ids[0]);
    return new SilenceError(
      `${this.nameOf(ids)} ${what}` +
        (complaint ? `; its last invalid message: ${complaint}` : '') +
        (link.isConnected() ? '' : '; the broker is out of reach'),
    );
  }
}
